import { openEditor } from './editing';
import { focusCell } from './handle';
import { useResults } from './results';
import type { Place } from './store';

const STEPS: Record<string, Place> = {
  ArrowUp: { index: -1, column: 0 },
  ArrowDown: { index: 1, column: 0 },
  ArrowLeft: { index: 0, column: -1 },
  ArrowRight: { index: 0, column: 1 },
};

/**
 * Carries out the keys that were pressed while a cell was being saved: the moves, then the start of the next value.
 * If a move were lost, that value would replace the one just saved.
 */
export function replayKeys(from: Place, keys: string[]): void {
  const { shown, extent } = useResults.getState();
  const within = (value: number, length = 1): number => Math.max(0, Math.min(value, length - 1));
  let place = from;
  let typed = '';
  for (const key of keys) {
    const step = STEPS[key];
    if (step && typed === '') {
      const column = within(place.column + step.column, shown?.table.fields.length);
      place = { index: within(place.index + step.index, extent), column };
    } else if ([...key].length === 1) typed += key;
    else if (key === 'Backspace') typed = [...typed].slice(0, -1).join('');
    else if (typed !== '' && key !== 'Shift') break;
  }
  if (place !== from) focusCell(place);
  if (typed.trim() !== '') openEditor(place, { typed });
}
