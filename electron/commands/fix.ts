import { Option } from 'commander';
import { TagwellError } from '../../shared/errors';
import type { Operation } from '../../shared/operations';
import type { Cell, TableRef } from '../../shared/tables';
import type { DefineCommand } from './command';
import { parseConversion, parseType } from './import-options';
import { type OperationFlags, operate } from './operate';
import { type Spelling, spelled, takeOperation, type Words } from './spellings';

interface FixFlags extends OperationFlags {
  convert?: string;
  on?: string;
  overwrite?: boolean;
  whole?: boolean;
  pattern?: boolean;
  ignoreCase?: boolean;
  collapse?: boolean;
}

/** What a spelling can ask of the command line and of the database. */
interface Given extends FixFlags {
  /** Reads a JSON value for the field. */
  cellOf(json: string): Cell;
  findTable(label: string): Promise<TableRef>;
}

async function readLookUp([label, otherField]: Words, given: Given): Promise<Operation> {
  const [, key, otherKey = key] = /^(.+?)(?:=(.+))?$/s.exec(given.on ?? '') ?? [];
  if (!key) throw new TagwellError('usage', 'A look-up needs a key.', 'Add --on FIELD, or --on FIELD=OTHER_FIELD.');
  const { schema, name } = await given.findTable(label);
  const { overwrite, zone } = given;
  return { kind: 'look-up', key, otherTable: { schema, name }, otherKey, otherField, overwrite, zone };
}

const SPELLINGS: Record<string, Spelling<Given>> = {
  fill: { takes: ['JSON_VALUE'], read: ([json], { cellOf }) => ({ kind: 'fill', value: cellOf(json) }) },
  'fill-from': { takes: ['FIELD'], read: ([source], { zone }) => ({ kind: 'fill-from', source, zone }) },
  set: { takes: ['JSON_VALUE'], read: ([json], { cellOf }) => ({ kind: 'set', value: cellOf(json) }) },
  unknown: {
    takes: ['JSON_VALUE...'],
    read: (jsons, { cellOf }) => ({ kind: 'placeholders', values: jsons.map(cellOf) }),
  },
  replace: {
    takes: ['FIND', 'WITH'],
    flags: ['whole', 'pattern', 'ignoreCase'],
    read: ([find, replacement], { whole, pattern, ignoreCase }) => ({
      kind: 'replace',
      find,
      replacement,
      match: whole ? 'whole' : pattern ? 'pattern' : 'part',
      matchCase: !ignoreCase,
    }),
  },
  trim: { takes: [], flags: ['collapse'], read: (_, { collapse }) => ({ kind: 'trim', collapse }) },
  type: {
    takes: ['TYPE'],
    flags: ['convert'],
    read: ([type], { convert = 'none', zone }) => ({
      kind: 'retype',
      type: parseType(type),
      conversion: parseConversion(convert) ?? undefined,
      zone,
    }),
  },
  'add-tags': { takes: ['TAG...'], read: (tags) => ({ kind: 'add-tags', tags }) },
  'remove-tags': { takes: ['TAG...'], read: (tags) => ({ kind: 'remove-tags', tags }) },
  'merge-tags': {
    takes: ['INTO', 'TAG...'],
    read: ([into, ...tags]) => ({ kind: 'merge-tags', merges: [{ tags, into }] }),
  },
  revert: { takes: [], read: () => ({ kind: 'revert' }) },
  lookup: { takes: ['OTHER_TABLE', 'OTHER_FIELD'], flags: ['on', 'overwrite'], read: readLookUp },
};

export const fixCommand: DefineCommand = (program, run) => {
  const command = program
    .command('fix')
    .description("change many of a field's cells at once, and with --keep those of later files too")
    .argument('<table>')
    .argument('<field>');
  takeOperation(command, SPELLINGS)
    .option('--where <query>', 'the rows to change (default: all)')
    .option('--keep', 'also keep it as a rule for later files')
    .option('--zone <zone>', 'the zone of times that name no offset (default: UTC)')
    .option('--convert <how>', 'type: read the values by this conversion')
    .option('--on <field[=other]>', 'lookup: the key in this table, and in the other if it has another name there')
    .option('--overwrite', 'lookup: also write the cells that are known')
    .addOption(new Option('--whole', 'replace: only where FIND is the whole value').conflicts('pattern'))
    .option('--pattern', 'replace: FIND is a regular expression')
    .option('--ignore-case', 'replace: find it in any case')
    .option('--collapse', 'trim: also turn each run of spaces inside into one')
    .action((label: string, field: string, name: string, words: string[], flags: FixFlags) =>
      run(async (context) => {
        const read = spelled('fix TABLE FIELD', SPELLINGS, name, words, flags);
        if (name === 'type' && flags.where) {
          throw new TagwellError('usage', 'A field has one type in all rows.', 'Leave --where out.');
        }
        const { cellFromJson } = await import('../../shared/types');
        const { findField, findTable } = await import('../tables/find');
        await operate(context, label, flags, async (table, tx) => {
          const cellOf = (json: string): Cell => cellFromJson(findField(table, field), json);
          return { field, ...(await read({ ...flags, cellOf, findTable: (other) => findTable(tx, other) })) };
        });
      }),
    );
};
