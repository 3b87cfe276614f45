import type { OperationKind } from '../planning/definition';
import { addField } from './add-field';
import { addTags } from './add-tags';
import { combine } from './combine';
import { deleteField } from './delete-field';
import { extract } from './extract';
import { fill } from './fill';
import { fillFrom } from './fill-from';
import { lookUp } from './look-up';
import { mergeTags } from './merge-tags';
import { placeholders } from './placeholders';
import { removeTags } from './remove-tags';
import { renameField } from './rename-field';
import { replace } from './replace';
import { retype } from './retype';
import { revert } from './revert';
import { set } from './set';
import { split } from './split';
import { trim } from './trim';

/** Every kind of operation. Rules store a kind's name and settings, so neither may change its meaning once released. */
export const OPERATION_KINDS: readonly OperationKind[] = [
  addField,
  addTags,
  combine,
  deleteField,
  extract,
  fill,
  fillFrom,
  lookUp,
  mergeTags,
  placeholders,
  removeTags,
  renameField,
  replace,
  retype,
  revert,
  set,
  split,
  trim,
];
