import { useCorrections } from '../session/dialogs';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';

/** In words, what Undo and Redo would act on now, and what happened last. */
export function useReplayChoices(): { undo?: string; redo?: string; latest?: string; reverse: 'undo' | 'redo' } {
  const table = useTables((state) => state.current);
  const gone = useCorrections((state) => state.gone);
  const redoing = useCorrections((state) => state.undoneEntry);
  const { toUndo, toRedo } = useCall('history.list', table && { table: refOf(table), limit: 0 }).data ?? {};
  if (gone) return { [gone.reverse]: gone.text, latest: gone.text, reverse: gone.reverse };
  const choices = { undo: toUndo?.description, redo: toRedo?.description };
  if (toRedo && toRedo.id === redoing) return { ...choices, latest: `Undone: ${toRedo.description}`, reverse: 'redo' };
  return { ...choices, latest: choices.undo, reverse: 'undo' };
}
