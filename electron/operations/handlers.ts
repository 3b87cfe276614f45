import type { correctionCalls } from '../../shared/calls/corrections';
import { safeFileName } from '../../shared/export';
import { type Access, type Handlers, read, write } from '../connections/call';
import { clearAndReclaim, clearHistory, dropDeletedTable } from '../history/clear';
import { listDeletedTables, restoreTable } from '../history/deleted-tables';
import { readEntry } from '../history/details';
import { readHistory } from '../history/entries';
import { replayHistory } from '../history/replay';
import { countProblems, listProblems } from '../problems/open';
import { describeTable } from '../tables/describe';
import { findField } from '../tables/find';
import { onTable } from '../tables/handlers';
import { applyOperation, previewOperation } from './apply';
import { editCells } from './edits/cells';
import { countSameOriginal, dismissProblem, dismissProblems, fixProblem } from './edits/problems';
import { addRow, deleteRows } from './edits/rows';
import { deleteTable, renameTable } from './edits/tables';
import { changeRule } from './rules/change';
import { loadRules, readRulesFile, saveRules } from './rules/file';
import { listRules } from './rules/run';
import { suggestPaths } from './suggestions/paths';
import { suggestPlaceholders } from './suggestions/placeholders';
import { listSpellings, suggestTagGroups } from './suggestions/tag-groups';

const RULE_FILES = [{ name: 'Tagwell rules', extensions: ['json'] }];

const clear: Access = async ({ database, log, signal }, work) =>
  clearAndReclaim({ db: await database(), log, signal }, work);

export const correctionHandlers: Handlers<typeof correctionCalls> = {
  'cells.set': ({ table, edits }, call) => write(call, (tx) => editCells(tx, table, edits)),
  'rows.add': ({ table, values }, call) => write(call, (tx) => addRow(tx, table, values)),
  'rows.delete': ({ table, keys }, call) => write(call, (tx) => deleteRows(tx, table, keys)),

  'operation.preview': (request, call) => read(call, (tx) => previewOperation(tx, request)),
  'operation.apply': (request, call) => write(call, async (tx) => (await applyOperation(tx, request)).entry),
  'fix.placeholders': onTable(read, (tx, table, { field, scope }) =>
    suggestPlaceholders(tx, table, findField(table, field), scope),
  ),
  'fix.spellings': onTable(read, (tx, table, { field, containing }) =>
    listSpellings(tx, table, findField(table, field), containing),
  ),
  'fix.tagGroups': onTable(read, (tx, table, { field }, signal) =>
    suggestTagGroups(tx, table, findField(table, field), signal),
  ),
  'fix.paths': onTable(read, (tx, table, { field }) => suggestPaths(tx, table, findField(table, field))),

  'rules.list': onTable(read, listRules),
  'rules.change': ({ table, rule, change }, call) => write(call, (tx) => changeRule(tx, table, { id: rule }, change)),
  'rules.save': async ({ table }, call) => {
    const path = await call.dialogs.chooseFileToSave({
      title: 'Save rules',
      defaultName: `${safeFileName(table.name)}-rules.json`,
      filters: RULE_FILES,
    });
    if (path === null) return null;
    return { path, rules: await read(call, async (tx) => saveRules(tx, await describeTable(tx, table), path)) };
  },
  'rules.load': async ({ table }, call) => {
    const path = await call.dialogs.chooseFileToOpen({ title: 'Load rules', filters: RULE_FILES });
    if (path === null) return null;
    const file = await readRulesFile(path);
    return { entry: await write(call, (tx) => loadRules(tx, table, file)) };
  },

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
