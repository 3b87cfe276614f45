import { catalogue } from './0001-catalogue';
import { history } from './0002-history';
import { search } from './0003-search';
import { imports } from './0004-imports';
import { identity } from './0005-identity';
import { corrections } from './0006-corrections';
import { rules } from './0007-rules';
import { rowChanges } from './0008-row-changes';

/** Format version N is the first N of these. One that was released is never edited: add another. */
export const MIGRATIONS: readonly string[] = [
  catalogue,
  history,
  search,
  imports,
  identity,
  corrections,
  rules,
  rowChanges,
];
