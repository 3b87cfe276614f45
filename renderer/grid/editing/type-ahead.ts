import { type KeyboardEvent, type Ref, useEffect, useRef } from 'react';
import type { CellPosition } from '../../session/grid';
import { useResults } from '../../session/results';
import { focusCell } from '../cursor/handle';
import { readTyping } from './keystrokes';
import { type EditedCell, openEditor } from './open-editor';

const STEPS: Record<string, CellPosition> = {
  ArrowUp: { index: -1, column: 0 },
  ArrowDown: { index: 1, column: 0 },
  ArrowLeft: { index: 0, column: -1 },
  ArrowRight: { index: 0, column: 1 },
};

interface HeldKeys {
  /** To be spread over the editor's form. */
  form: { ref: Ref<HTMLFormElement>; onKeyDownCapture: (event: KeyboardEvent) => void };
  /** Runs a save. The keys that are pressed meanwhile gather in `keys`, since they are meant for the next cell. */
  holdingKeys: (save: (keys: string[]) => Promise<void>) => Promise<void>;
}

/** Lets a typist run ahead of the database. A value that was typed and ended before its editor opened is sent at once. */
export function useHeldKeys({ keysAfter, field }: EditedCell): HeldKeys {
  const ref = useRef<HTMLFormElement>(null);
  const held = useRef<string[]>(null);
  // In a list, Enter ends a tag and not the value.
  const waiting = useRef(field.type === 'text[]' ? undefined : keysAfter);
  useEffect(() => waiting.current && ref.current?.requestSubmit(), []);

  function onKeyDownCapture(event: KeyboardEvent): void {
    if (!held.current || event.key === 'Escape' || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    held.current.push(event.key === 'Enter' && event.shiftKey ? '\n' : event.key);
  }

  async function holdingKeys(save: (keys: string[]) => Promise<void>): Promise<void> {
    held.current = [...(waiting.current ?? [])];
    waiting.current = undefined;
    try {
      await save(held.current);
    } finally {
      held.current = null;
    }
  }

  return { form: { ref, onKeyDownCapture }, holdingKeys };
}

/**
 * Carries out the keys that were pressed while a cell was being saved: the moves, then the next value. If a move were
 * lost, that value would replace the one just saved.
 */
export function replayKeys(from: CellPosition, keys: string[]): void {
  const { shown, extent } = useResults.getState();
  const within = (value: number, length = 1): number => Math.max(0, Math.min(value, length - 1));
  let position = from;
  for (const key of keys) {
    if ([...key].length === 1) break;
    const step = STEPS[key];
    if (!step) continue;
    const column = within(position.column + step.column, shown?.table.fields.length);
    position = { index: within(position.index + step.index, extent), column };
  }
  if (position !== from) focusCell(position);
  const typing = readTyping(keys);
  if (typing.typed !== undefined) openEditor(position, typing);
}
