import { z } from 'zod';
import { defineOperation, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { editableTags, renameTags, tagListSchema, tagsWording } from '../planning/text';

/** Takes these exact spellings out of each list. */
export const removeTags: OperationKind = defineOperation({
  kind: 'remove-tags',
  settings: z.strictObject({ field: z.string(), tags: tagListSchema }),
  reads: ['field'],
  writes: ['field'],
  describe: ({ field, tags }) => ({ verb: 'Remove', past: 'Removed', object: `${tagsWording(tags)} from ${field}` }),
  plan({ field, tags }, planning) {
    const names = tags.map((tag) => [tag, null] as const);
    return planRewrite(planning, renameTags(editableTags(planning.table, field), names));
  },
});
