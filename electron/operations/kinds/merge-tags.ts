import { z } from 'zod';
import { listed, plural, quoted } from '../../../shared/wording';
import { defineOperation, type OperationKind } from '../planning/definition';
import { planRewrite } from '../planning/rewrite';
import { editableTags, renameTags, tagListSchema, tagsWording } from '../planning/text';

/** Renames the tags of each merge to its `into`. Tags of one list that become equal are kept once. */
export const mergeTags: OperationKind = defineOperation({
  kind: 'merge-tags',
  settings: z.strictObject({
    field: z.string(),
    merges: z.array(z.strictObject({ tags: tagListSchema, into: z.string() })).min(1),
  }),
  reads: ['field'],
  writes: ['field'],
  describe({ field, merges }) {
    const [{ tags, into } = { tags: [], into: '' }] = merges;
    if (merges.length > 1) {
      const names = merges.map((merge) => quoted(merge.into));
      const object = `${plural(merges.length, 'group')} of tags in ${field} into ${listed(names, 3)}`;
      return { verb: 'Merge', past: 'Merged', object };
    }
    if (tags.length === 1) {
      return { verb: 'Rename', past: 'Renamed', object: `the tag ${tagsWording(tags)} to ${quoted(into)} in ${field}` };
    }
    const others = tags.filter((tag) => tag !== into);
    return { verb: 'Merge', past: 'Merged', object: `${tagsWording(others)} into ${quoted(into)} in ${field}` };
  },
  plan({ field, merges }, planning) {
    const newTags = merges.map(({ into }) => into);
    const names = merges.flatMap(({ tags, into }) => tags.map((tag) => [tag, into] as const));
    return planRewrite(planning, renameTags(editableTags(planning.table, field, newTags), names));
  },
});
