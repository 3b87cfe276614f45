import { z } from 'zod';
import { columnTypeSchema, TYPE_LABELS } from '../../../shared/tables';
import { assertOwn } from '../../history/guards';
import { defineOperation, type OperationKind } from '../planning/definition';
import { assertFreeName } from '../planning/new-fields';

/** Adds a field that is unknown in every row. */
export const addField: OperationKind = defineOperation({
  kind: 'add-field',
  settings: z.strictObject({ name: z.string().trim(), type: columnTypeSchema }),
  reads: [],
  writes: [],
  creates: ['name'],
  coversAllRows: true,
  describe: ({ name, type }) => ({ verb: 'Add', past: 'Added', object: `the field ${name} (${TYPE_LABELS[type]})` }),
  plan({ name, type }, { table }) {
    assertOwn(table);
    assertFreeName(table, name);
    return {
      preview: async () => ({ count: 0, misfits: 0, sample: [] }),
      async apply(change) {
        await change.addField({ name, type, isTagField: type === 'text[]' });
        return { rowCount: 0, misfits: 0 };
      },
    };
  },
});
