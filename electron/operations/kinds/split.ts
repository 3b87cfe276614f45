import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import type { Field } from '../../../shared/tables';
import { listed, quoted } from '../../../shared/wording';
import { storedTextSql } from '../../history/steps';
import { type Sql, sql } from '../../postgres/sql';
import { findField } from '../../tables/find';
import { aliasedSql, columnSql } from '../../tables/fragments';
import { defineOperation, type OperationKind, type Planning } from '../planning/definition';
import { madeText, planMadeFields } from '../planning/new-fields';

function textSql(source: Field): Sql {
  return storedTextSql(columnSql(source));
}

function holdsSql(source: Field, separator: string): Sql {
  return sql`strpos(${textSql(source)}, ${separator}) > 0`;
}

async function assertOccurs({ tx, table }: Planning, source: Field, separator: string): Promise<void> {
  const holding = sql`select from ${aliasedSql(table)} where ${holdsSql(source, separator)} limit 1`;
  if ((await tx.rows(holding)).length > 0) return;
  throw new TagwellError(
    'not-found',
    `${quoted(separator)} occurs in no value of ${source.name}.`,
    'Type the characters that stand between the parts. Spaces and case count.',
  );
}

/** Makes a field of each part of a text. The last takes the rest, and a part that is blank or absent is unknown. */
export const split: OperationKind = defineOperation({
  kind: 'split',
  settings: z.strictObject({
    field: z.string(),
    separator: z.string().min(1, 'expected at least one character'),
    names: z.array(z.string().trim()).min(2, 'expected two names or more'),
  }),
  reads: ['field'],
  writes: [],
  creates: ['names'],
  coversAllRows: true,
  describe: ({ field, separator, names }) => ({
    verb: 'Split',
    past: 'Split',
    object: `${field} at ${quoted(separator)} into ${listed(names)}`,
  }),
  async plan({ field, separator, names }, planning) {
    const source = findField(planning.table, field);
    if (source.type === 'text[]' || source.type === 'jsonb') {
      const remedy = 'Change its type to Text first, or extract a field from it if it is JSON.';
      throw new TagwellError('usage', `${field} holds several values, and only a single text can be split.`, remedy);
    }
    const repeated = names.find((name, position) => name !== '' && names.indexOf(name) !== position);
    if (repeated)
      throw new TagwellError('exists', `Two parts are named ${quoted(repeated)}.`, 'Give each its own name.');
    // Several spaces in a row stand between two words, and not around empty ones.
    const parts =
      separator === ' '
        ? sql`array_remove(string_to_array(${textSql(source)}, ' '), '')`
        : sql`string_to_array(${textSql(source)}, ${separator})`;
    const made = names.map((name, position) => {
      const part =
        position < names.length - 1
          ? sql`(${parts})[${position + 1}]`
          : sql`array_to_string((${parts})[${position + 1}:], ${separator})`;
      return madeText(planning, name, sql`nullif(btrim(${part}, ${' \t\r\n'}), '')`);
    });
    if (!planning.isRule) await assertOccurs(planning, source, separator);
    return planMadeFields(planning, [source], made, holdsSql(source, separator));
  },
});
