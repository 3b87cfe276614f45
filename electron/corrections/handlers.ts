import type { correctionCalls } from '../../shared/calls/corrections';
import type { Table, TableRef } from '../../shared/tables';
import type { CallContext, Handlers } from '../app/handler';
import { clearAndReclaim, clearHistory, dropDeletedTable } from '../history/clear';
import { listDeletedTables, restoreTable } from '../history/deleted-tables';
import { readEntry } from '../history/details';
import { readHistory } from '../history/entries';
import { replayHistory } from '../history/replay';
import type { Transaction, Work } from '../postgres/database';
import { describeTable } from '../tables/describe';
import { findField } from '../tables/find';
import { editCells } from './edits';
import { applyFix, previewFix } from './fixes';
import { countProblems, listProblems } from './open-problems';
import { countSameOriginal, dismissProblem, dismissProblems, fixProblem } from './problems';
import { addRow, deleteRows } from './rows';
import { suggestStandIns } from './stand-ins';
import { deleteTable, renameTable } from './tables';
import { suggestTagGroups } from './tag-groups';

async function read<Result>({ database, signal }: CallContext, work: Work<Result>): Promise<Result> {
  return (await database()).read(work, signal);
}

async function write<Result>({ database, signal }: CallContext, work: Work<Result>): Promise<Result> {
  return (await database()).write(work, signal);
}

async function clear<Result>({ database, log, signal }: CallContext, work: Work<Result>): Promise<Result> {
  return clearAndReclaim({ db: await database(), log, signal }, work);
}

function on<Result>(ref: TableRef, work: (tx: Transaction, table: Table) => Promise<Result>): Work<Result> {
  return async (tx) => work(tx, await describeTable(tx, ref));
}

export const correctionHandlers: Handlers<typeof correctionCalls> = {
  'cells.set': ({ table, edits }, call) => write(call, (tx) => editCells(tx, table, edits)),
  'rows.add': ({ table, values }, call) => write(call, (tx) => addRow(tx, table, values)),
  'rows.delete': ({ table, keys }, call) => write(call, (tx) => deleteRows(tx, table, keys)),

  'fix.preview': (request, call) => read(call, (tx) => previewFix(tx, request)),
  'fix.apply': (request, call) => write(call, (tx) => applyFix(tx, request)),
  'fix.standIns': ({ table: ref, field, scope }, call) =>
    read(
      call,
      on(ref, (tx, table) => suggestStandIns(tx, table, findField(table, field), scope)),
    ),
  'fix.tagGroups': ({ table: ref, field }, call) =>
    read(
      call,
      on(ref, (tx, table) => suggestTagGroups(tx, table, findField(table, field), call.signal)),
    ),

  'problems.count': ({ table }, call) => read(call, on(table, countProblems)),
  'problems.list': ({ table: ref, ...page }, call) =>
    read(
      call,
      on(ref, (tx, table) => listProblems(tx, table, page)),
    ),
  'problems.countSame': ({ table: ref, problem }, call) =>
    read(
      call,
      on(ref, (tx, table) => countSameOriginal(tx, table, problem)),
    ),
  'problems.fix': ({ table, ...fix }, call) => write(call, (tx) => fixProblem(tx, table, fix)),
  'problems.dismiss': ({ table, problem, same }, call) => write(call, (tx) => dismissProblem(tx, table, problem, same)),
  'problems.dismissAll': ({ table, field }, call) => write(call, (tx) => dismissProblems(tx, table, field)),

  'history.list': ({ table: ref, limit }, call) =>
    read(
      call,
      on(ref, (tx, table) => readHistory(tx, table, limit)),
    ),
  'history.details': ({ table: ref, entry, limit }, call) =>
    read(
      call,
      on(ref, (tx, table) => readEntry(tx, table, entry, limit)),
    ),
  'history.undo': ({ table: ref, ...options }, call) =>
    write(
      call,
      on(ref, (tx, table) => replayHistory(tx, table, 'undo', options)),
    ),
  'history.redo': ({ table: ref, ...options }, call) =>
    write(
      call,
      on(ref, (tx, table) => replayHistory(tx, table, 'redo', options)),
    ),
  'history.clear': ({ table: ref, keep }, call) =>
    clear(
      call,
      on(ref, (tx, table) => clearHistory(tx, table, keep)),
    ),

  'tables.rename': ({ table, name }, call) => write(call, (tx) => renameTable(tx, table, name)),
  'tables.delete': ({ table }, call) => write(call, (tx) => deleteTable(tx, table)),
  'deleted.list': (_, call) => read(call, listDeletedTables),
  'deleted.restore': ({ id }, call) => write(call, (tx) => restoreTable(tx, id)),
  'deleted.drop': ({ id }, call) => clear(call, (tx) => dropDeletedTable(tx, id)).then(() => null),
};
