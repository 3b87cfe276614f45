import type { tableCalls } from '../../shared/calls/tables';
import type { Table, TableRef } from '../../shared/tables';
import { type Access, type CallContext, type Handlers, read } from '../connections/call';
import type { Transaction } from '../postgres/database';
import { describeTable } from './describe';
import { listTables } from './list';

/** A handler whose work is given the call's table as it is now. */
export function onTable<Input extends { table: TableRef }, Result>(
  access: Access,
  work: (tx: Transaction, table: Table, input: Input, signal: AbortSignal) => Promise<Result>,
): (input: Input, call: CallContext) => Promise<Result> {
  return (input, call) =>
    access(call, async (tx) => work(tx, await describeTable(tx, input.table), input, call.signal));
}

export const tableHandlers: Handlers<typeof tableCalls> = {
  'tables.list': (_, call) => read(call, listTables),
  'tables.describe': ({ table }, call) => read(call, (tx) => describeTable(tx, table)),
};
