import { backupCommand } from './backup';
import { breakdownCommand } from './breakdown';
import type { DefineCommand } from './command';
import { conflictsCommand } from './conflicts';
import { dbCommand } from './db';
import { exportCommand } from './export';
import { fieldCommand } from './field';
import { fixCommand } from './fix';
import { historyCommand } from './history';
import { importCommand } from './import';
import { openCommand } from './open';
import { problemsCommand } from './problems';
import { redoCommand } from './redo';
import { restoreCommand } from './restore';
import { rulesCommand } from './rules';
import { searchCommand } from './search';
import { setCommand } from './set';
import { tablesCommand } from './tables';
import { undoCommand } from './undo';

/** In the order of the help text. */
export const COMMANDS: readonly DefineCommand[] = [
  openCommand,
  importCommand,
  tablesCommand,
  searchCommand,
  breakdownCommand,
  problemsCommand,
  conflictsCommand,
  setCommand,
  fixCommand,
  rulesCommand,
  fieldCommand,
  historyCommand,
  undoCommand,
  redoCommand,
  exportCommand,
  dbCommand,
  backupCommand,
  restoreCommand,
];
