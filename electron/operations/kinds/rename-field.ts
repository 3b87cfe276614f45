import { z } from 'zod';
import { assertOwn } from '../../history/guards';
import { renameFieldInSavedSearches } from '../../search/query/saved';
import { defineOperation, type OperationKind } from '../planning/definition';
import { assertFreeName } from '../planning/new-fields';

/** Gives a field another name. Saved searches are rewritten, and rules and later files find the field as before. */
export const renameField: OperationKind = defineOperation({
  kind: 'rename-field',
  settings: z.strictObject({ field: z.string(), name: z.string().trim() }),
  reads: [],
  writes: ['field'],
  coversAllRows: true,
  describe: ({ field, name }) => ({ verb: 'Rename', past: 'Renamed', object: `the field ${field} to ${name}` }),
  plan({ field, name }, { tx, table }) {
    assertOwn(table);
    if (name !== field) assertFreeName(table, name);
    return {
      preview: async () => ({ count: 0, misfits: 0, sample: [] }),
      async apply(change) {
        if (name !== field) {
          await change.renameField(field, name);
          await change.rewriteNotes('saved_searches', () => renameFieldInSavedSearches(tx, table, field, name));
        }
        return { rowCount: 0, misfits: 0 };
      },
    };
  },
});
