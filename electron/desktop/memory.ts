import { z } from 'zod';
import { preferencesSchema } from '../../shared/calls/desktop';
import { openJsonStore } from '../app/json-store';
import type { Logger } from '../app/log';

const rememberedSchema = z.object({
  preferences: preferencesSchema.catch(() => preferencesSchema.parse({})),
  bounds: z
    .object({ x: z.int(), y: z.int(), width: z.int().min(1), height: z.int().min(1) })
    .nullable()
    .catch(null),
  maximized: z.boolean().catch(false),
  recentFiles: z.array(z.string()).catch([]),
  lastFolder: z.string().optional().catch(undefined),
});
type Remembered = z.output<typeof rememberedSchema>;

/** What the window remembers from one start to the next. */
export interface Memory {
  read(): Remembered;
  /** A disk that refuses is only logged: none of this is worth interrupting the user's work. */
  update(change: Partial<Remembered>): void;
  /** Where the file was put aside, if it was found damaged. */
  damagedCopy: string | null;
}

export function openMemory(file: string, log: Logger): Memory {
  const store = openJsonStore({ file, schema: rememberedSchema, defaults: rememberedSchema.parse({}), log });
  return {
    read: store.get,
    damagedCopy: store.damagedCopy,
    update(change) {
      try {
        store.set({ ...store.get(), ...change });
      } catch (err) {
        log.warn({ err }, 'the settings could not be saved');
      }
    },
  };
}
