import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type ChangedCell, TagwellError } from '../../shared/errors';
import type { Cell } from '../../shared/tables';
import { typingPaused } from '../ui';

/** A write that stopped at cells which someone else changed, and waits for the user's word. */
export interface OverwriteQuestion {
  action: 'edit' | 'undo' | 'redo';
  message: string;
  cells: (ChangedCell & { mine?: Cell })[];
  decide(overwrite: boolean): void;
}

export const useOverwriteQuestion: UseBoundStore<StoreApi<OverwriteQuestion | null>> = create<OverwriteQuestion | null>(
  () => null,
);

/** Throws the error on, unless it is about cells that changed. */
export function changedCellsOf(error: unknown): Pick<OverwriteQuestion, 'message' | 'cells'> {
  if (!(error instanceof TagwellError) || !error.detail.conflicts) throw error;
  return { message: error.message, cells: error.detail.conflicts };
}

export async function askToOverwrite(question: Omit<OverwriteQuestion, 'decide'>): Promise<boolean> {
  await typingPaused();
  const overwrite = await new Promise<boolean>((decide) =>
    useOverwriteQuestion.setState({ ...question, decide }, true),
  );
  useOverwriteQuestion.setState(null, true);
  return overwrite;
}
