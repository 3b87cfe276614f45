import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import { quoted } from '../../../shared/wording';
import type { Transaction } from '../../postgres/database';
import { sqlState } from '../../postgres/explain';
import { sql } from '../../postgres/sql';
import { defineOperation, editableField, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { editText } from '../planning/text';

const replaceSettings = z.strictObject({
  field: z.string(),
  find: z.string().min(1),
  replacement: z.string(),
  match: z.enum(['part', 'whole', 'pattern']),
  matchCase: z.boolean(),
});

/** A pattern for exactly this text. Both cases are spelled out, since a server may know only those of ASCII. */
function literalPattern(text: string, matchCase: boolean): string {
  const patterns = [...text].map((character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    if (!matchCase && cases.size > 1) return `[${[...cases].filter((form) => [...form].length === 1).join('')}]`;
    return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
  return patterns.join('');
}

async function assertValidPattern(tx: Transaction, pattern: string): Promise<void> {
  try {
    await tx.attempt(() => tx.run(sql`select '' ~ ${pattern}`));
  } catch (error) {
    if (sqlState(error) !== '2201B') throw error;
    throw new TagwellError(
      'invalid-value',
      `${quoted(pattern)} is not a valid pattern.`,
      'Check its brackets, and put a backslash before a sign that is meant as it is.',
      { cause: error },
    );
  }
}

/** The arguments of Postgres's `regexp_replace` that follow the text. */
function regexpArguments(settings: z.output<typeof replaceSettings>): { pattern: string; put: string; flags: string } {
  const { find, match, matchCase } = settings;
  const put = settings.replacement.replaceAll('\\', '\\\\');
  if (match !== 'pattern') {
    const literal = literalPattern(find, matchCase);
    return { pattern: match === 'whole' ? `^${literal}$` : literal, put, flags: 'g' };
  }
  return {
    // Most people know \b as a word's edge, which Postgres spells \y.
    pattern: find.replace(/\\./g, (pair) => ({ '\\b': '\\y', '\\B': '\\Y' })[pair] ?? pair),
    put: put.replace(/\$([1-9&$])/g, (_, group) => (group === '$' ? '$' : `\\${group}`)),
    flags: matchCase ? 'g' : 'gi',
  };
}

/** Finds and replaces in a text, or in each tag of a list. */
export const replace: OperationKind = defineOperation({
  kind: 'replace',
  settings: replaceSettings,
  reads: ['field'],
  writes: ['field'],
  describe({ field, find, replacement, match }) {
    const found = `${{ part: '', whole: 'the whole value ', pattern: 'the pattern ' }[match]}${quoted(find)}`;
    const put = replacement === '' ? 'nothing' : quoted(replacement);
    return { verb: 'Replace', past: 'Replaced', object: `${found} with ${put} in ${field}` };
  },
  async plan(settings, planning) {
    const field = editableField(planning.table, settings.field);
    const { pattern, put, flags } = regexpArguments(settings);
    if (settings.match === 'pattern') await assertValidPattern(planning.tx, pattern);
    return planRewrite(
      planning,
      editText(field, (text) => sql`regexp_replace(${text}, ${pattern}, ${put}, ${flags})`),
    );
  },
});
