import type { Table } from '../../shared/tables';
import type { Transaction } from '../postgres/database';
import type { CommandContext } from './command';

/** A name that a shell could misread is left for the user to write. */
function asArgument(name: string, placeholder: string): string {
  return /^\w[\w.]*$/.test(name) ? name : placeholder;
}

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
    const command =
      retype &&
      `fix ${asArgument(table.label, 'TABLE')} ${asArgument(retype.field, 'FIELD')} type ${retype.type}${retype.fit ? '' : ' --dry-run'}`;
    const lead = retype?.fit ? 'The command is' : 'It may need --convert. To see what would become of the values, run';
    notice(`Warning: ${message} ${remedy}${command ? ` ${lead}: tagwell ${command}` : ''}`);
  }
}
