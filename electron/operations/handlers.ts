import type { correctionCalls } from '../../shared/calls/corrections';
import { type Access, type Handlers, read, write } from '../connections/call';
import { clearAndReclaim, clearHistory, dropDeletedTable } from '../history/clear';
import { listDeletedTables, restoreTable } from '../history/deleted-tables';
import { readEntry } from '../history/details';
import { readHistory } from '../history/entries';
import { replayHistory } from '../history/replay';
import { countProblems, listProblems } from '../problems/open';
import { findField } from '../tables/find';
import { onTable } from '../tables/handlers';
import { editCells } from './edits';
import { applyFix, previewFix } from './fixes';
import { countSameOriginal, dismissProblem, dismissProblems, fixProblem } from './problems';
import { addRow, deleteRows } from './rows';
import { suggestStandIns } from './stand-ins';
import { deleteTable, renameTable } from './tables';
import { listSpellings, suggestTagGroups } from './tag-groups';

const clear: Access = async ({ database, log, signal }, work) =>
  clearAndReclaim({ db: await database(), log, signal }, work);

export const correctionHandlers: Handlers<typeof correctionCalls> = {
  'cells.set': ({ table, edits }, call) => write(call, (tx) => editCells(tx, table, edits)),
  'rows.add': ({ table, values }, call) => write(call, (tx) => addRow(tx, table, values)),
  'rows.delete': ({ table, keys }, call) => write(call, (tx) => deleteRows(tx, table, keys)),

  'fix.preview': (request, call) => read(call, (tx) => previewFix(tx, request)),
  'fix.apply': (request, call) => write(call, (tx) => applyFix(tx, request)),
  'fix.standIns': onTable(read, (tx, table, { field, scope }) =>
    suggestStandIns(tx, table, findField(table, field), scope),
  ),
  'fix.spellings': onTable(read, (tx, table, { field, containing }) =>
    listSpellings(tx, table, findField(table, field), containing),
  ),
  'fix.tagGroups': onTable(read, (tx, table, { field }, signal) =>
    suggestTagGroups(tx, table, findField(table, field), signal),
  ),

  'problems.count': onTable(read, countProblems),
  'problems.list': onTable(read, (tx, table, page) => listProblems(tx, table, page)),
  'problems.countSame': onTable(read, (tx, table, { problem }) => countSameOriginal(tx, table, problem)),
  'problems.fix': ({ table, ...fix }, call) => write(call, (tx) => fixProblem(tx, table, fix)),
  'problems.dismiss': ({ table, problem, same }, call) => write(call, (tx) => dismissProblem(tx, table, problem, same)),
  'problems.dismissAll': ({ table, field }, call) => write(call, (tx) => dismissProblems(tx, table, field)),

  'history.list': onTable(read, (tx, table, { limit }) => readHistory(tx, table, limit)),
  'history.details': onTable(read, (tx, table, { entry, limit }) => readEntry(tx, table, entry, limit)),
  'history.undo': onTable(write, (tx, table, options) => replayHistory(tx, table, 'undo', options)),
  'history.redo': onTable(write, (tx, table, options) => replayHistory(tx, table, 'redo', options)),
  'history.clear': onTable(clear, (tx, table, { keep }) => clearHistory(tx, table, keep)),

  'tables.rename': ({ table, name }, call) => write(call, (tx) => renameTable(tx, table, name)),
  'tables.delete': ({ table }, call) => write(call, (tx) => deleteTable(tx, table)),
  'deleted.list': (_, call) => read(call, listDeletedTables),
  'deleted.restore': ({ id }, call) => write(call, (tx) => restoreTable(tx, id)),
  'deleted.drop': ({ id }, call) => clear(call, (tx) => dropDeletedTable(tx, id)).then(() => null),
};
