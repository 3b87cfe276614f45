import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import type { CommandContext } from './command';

/** Tells on standard error where a query probably does not mean what it says. Every command that takes one calls it. */
export async function warnAboutQuery(
  tx: Transaction,
  table: Table,
  query: string,
  { notice }: Pick<CommandContext, 'notice'>,
): Promise<void> {
  const { searchContext } = await import('../search/conditions/context');
  const { queryWarnings } = await import('../search/query/warnings');
  for (const { message, remedy, retype } of await queryWarnings(searchContext(tx, table), { query })) {
    const command = retype && `fix TABLE FIELD type ${retype.type}${retype.fit ? '' : ' --convert HOW'}`;
    notice(`Warning: ${message} ${remedy}${command ? ` The command is tagwell ${command}.` : ''}`);
  }
}
