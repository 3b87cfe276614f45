import { TagwellError } from '../../shared/errors';
import { type Standoff, useCorrections } from './dialogs';

/** Throws the error on, unless it is about cells that changed. */
export function conflictsOf(error: unknown): Pick<Standoff, 'message' | 'conflicts'> {
  if (!(error instanceof TagwellError) || !error.detail.conflicts) throw error;
  return { message: error.message, conflicts: error.detail.conflicts };
}

export async function askToOverwrite(standoff: Omit<Standoff, 'decide'>): Promise<boolean> {
  const overwrite = await new Promise<boolean>((decide) => {
    useCorrections.setState({ standoff: { ...standoff, decide } });
  });
  useCorrections.setState({ standoff: null });
  return overwrite;
}
