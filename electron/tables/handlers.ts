import type { tableCalls } from '../../shared/calls/tables';
import type { Handlers } from '../app/handler';
import { describeTable } from './describe';
import { listTables } from './list';

export const tableHandlers: Handlers<typeof tableCalls> = {
  'tables.list': async (_, { database, signal }) => (await database()).read(listTables, signal),
  'tables.describe': async ({ table }, { database, signal }) =>
    (await database()).read((tx) => describeTable(tx, table), signal),
};
