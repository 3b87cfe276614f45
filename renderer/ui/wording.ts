import type { Failure } from '../../shared/errors';
import { formatCount } from '../../shared/wording';

/** What happened and what to do, as the text under a field. */
export function describeFailure({ message, remedy }: Pick<Failure, 'message' | 'remedy'>): string {
  return `${message} ${remedy}`;
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** Where a problem came from: `heroes.json, line 134`. One with no file was made in the table. */
export function describeOrigin({ file, line }: { file: string | null; line: number | null }): string {
  const parts = [file !== null && fileName(file), line !== null && `line ${formatCount(line)}`];
  return parts.filter(Boolean).join(', ') || 'A change of type';
}
