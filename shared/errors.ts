import type { Cell } from './tables';
import { withoutPasswords } from './wording';

export type ErrorKind =
  | 'usage'
  | 'invalid-file'
  | 'invalid-value'
  | 'invalid-query'
  | 'not-found'
  | 'exists'
  | 'changed'
  | 'refused'
  | 'read-only'
  | 'limit'
  | 'connection'
  | 'locked'
  | 'disk-full'
  | 'version'
  | 'cancelled'
  | 'bug';

/** A cell that no longer holds what the user saw, or what history recorded. */
export interface ChangedCell {
  row: string;
  field: string;
  expected: Cell;
  found: Cell;
}

export interface FailureDetail {
  /** The part of a query that is at fault, as string offsets. */
  span?: { start: number; end: number };
  conflicts?: ChangedCell[];
  /** The file breaks off, and its complete records can be kept. */
  salvageable?: boolean;
  /** The option that carries out the remedy. Only the command line shows it. */
  flag?: string;
}

/** A failure as plain data, the form in which it crosses a process or thread boundary. */
export interface Failure extends FailureDetail {
  kind: ErrorKind;
  /** What happened, as a sentence. */
  message: string;
  /** What to do about it, as a sentence. */
  remedy: string;
}

/** A failure that was foreseen. Any other error is a bug. */
export class TagwellError extends Error {
  readonly kind: ErrorKind;
  readonly remedy: string;
  readonly detail: FailureDetail;

  constructor(kind: ErrorKind, message: string, remedy: string, options: FailureDetail & { cause?: unknown } = {}) {
    const { cause, ...detail } = options;
    super(withoutPasswords(message), { cause });
    this.name = 'TagwellError';
    this.kind = kind;
    this.remedy = withoutPasswords(remedy);
    this.detail = detail;
  }
}

export function cancelled(): TagwellError {
  return new TagwellError('cancelled', 'Cancelled.', 'Nothing was changed.');
}

export function toFailure(error: unknown): Failure {
  if (error instanceof TagwellError) {
    return { kind: error.kind, message: error.message, remedy: error.remedy, ...error.detail };
  }
  if (error instanceof Error && error.name === 'AbortError') return toFailure(cancelled());
  return {
    kind: 'bug',
    message: `Something went wrong inside Tagwell: ${withoutPasswords(error instanceof Error ? error.message : String(error))}`,
    remedy: 'Try again. If it happens again, report it together with the log.',
  };
}

export function fromFailure({ kind, message, remedy, ...detail }: Failure): TagwellError {
  return new TagwellError(kind, message, remedy, detail);
}
