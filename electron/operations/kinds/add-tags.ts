import { z } from 'zod';
import { sql } from '../../postgres/sql';
import { isPlainUnknownSql } from '../../problems/cells';
import { defineOperation, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { editableTags, tagListSchema, tagsSql, tagsWording } from '../planning/text';

/** Adds the tags that a list lacks. An unknown list becomes a list of just these, unless it has a problem. */
export const addTags: OperationKind = defineOperation({
  kind: 'add-tags',
  settings: z.strictObject({ field: z.string(), tags: tagListSchema }),
  reads: ['field'],
  writes: ['field'],
  describe: ({ field, tags }) => ({ verb: 'Add', past: 'Added', object: `${tagsWording(tags)} to ${field}` }),
  async plan(settings, planning) {
    const { tx, table } = planning;
    const field = editableTags(table, settings.field, settings.tags);
    const held = tagsSql(field);
    const added = sql`${[...new Set(settings.tags)]}::text[]`;
    const missing = sql`array(select tag from unnest(${added}) tag where (tag = any (${held})) is not true)`;
    return planRewrite(planning, {
      field,
      value: sql`(${held} || ${missing})::text`,
      condition: sql`not ${held} @> ${added} or (${await isPlainUnknownSql(tx, table, field)})`,
    });
  },
});
