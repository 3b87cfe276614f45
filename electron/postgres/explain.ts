import pg from 'pg';
import { TagwellError } from '../../shared/errors';

/** The SQLSTATE of an error that Postgres sent. */
export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** Whether a type, a constraint or a trigger turned the data down, as opposed to the statement failing. */
export function isRefusal(error: unknown): error is pg.DatabaseError {
  return /^(22|23|44|P0)/.test(sqlState(error) ?? '');
}

/** Turns a foreseeable error of Postgres into a cause and a remedy. Any other error is returned as it is. */
export function explainPostgresError(error: unknown): unknown {
  if (isRefusal(error)) {
    return new TagwellError('refused', `The table refuses this: ${error.message}.`, 'Choose another value.', {
      cause: error,
    });
  }
  return error;
}
