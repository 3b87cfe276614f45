import { TagwellError } from '../../shared/errors';
import type { Operation } from '../../shared/operations';
import { subjectNamed } from '../../shared/query/fields';
import type { Table } from '../../shared/tables';
import { listed, quoted } from '../../shared/wording';
import type { DefineCommand } from './command';
import { parseType } from './import-options';
import { type OperationFlags, operate } from './operate';
import { type Spelling, spelled, takeOperation, type Words } from './spellings';

function readExtract([written, name]: Words, table: Table): Operation {
  const subject = subjectNamed(table.fields, written);
  if (subject) return { kind: 'extract', field: subject.field.name, path: subject.path ?? [], name };
  const nested = table.fields.filter(({ type }) => type === 'jsonb').map((field) => field.name);
  throw new TagwellError(
    'not-found',
    `${quoted(written)} is no path inside a JSON field of ${table.label}.`,
    nested.length > 0 ? `Write FIELD.KEY. The JSON fields are ${listed(nested, 12)}.` : 'The table has no JSON field.',
  );
}

const SPELLINGS: Record<string, Spelling<Table>> = {
  add: { takes: ['NAME', 'TYPE'], read: ([name, type]) => ({ kind: 'add-field', name, type: parseType(type) }) },
  rename: { takes: ['OLD', 'NEW'], read: ([field, name]) => ({ kind: 'rename-field', field, name }) },
  delete: { takes: ['NAME'], read: ([field]) => ({ kind: 'delete-field', field }) },
  split: {
    takes: ['FIELD', 'SEPARATOR', 'NAME', 'NAME...'],
    flags: ['keep'],
    read: ([field, separator, ...names]) => ({ kind: 'split', field, separator, names }),
  },
  combine: {
    takes: ['NAME', 'SEPARATOR', 'FIELD', 'FIELD...'],
    flags: ['keep'],
    read: ([name, separator, ...fields]) => ({ kind: 'combine', name, separator, fields }),
  },
  extract: { takes: ['FIELD.PATH', 'NAME'], flags: ['keep'], read: readExtract },
};

export const fieldCommand: DefineCommand = (program, run) => {
  const command = program
    .command('field')
    .description('add, rename or delete a field, or make one from others')
    .argument('<table>');
  takeOperation(command, SPELLINGS)
    .option('--keep', 'also make the field for the records of later files')
    .action((label: string, name: string, words: string[], flags: OperationFlags) =>
      run((context) => operate(context, label, flags, spelled('field TABLE', SPELLINGS, name, words, flags))),
    );
};
