import pg from 'pg';
import { type ErrorKind, TagwellError } from '../../shared/errors';
import { quoted, shorten } from '../../shared/wording';
import { errorCode } from '../app/file-errors';

type Explanation = [kind: ErrorKind, message: string, remedy: string];

const NETWORK_FAULT = /^(ECONN|ETIMEDOUT|EHOST|ENET|EADDRNOTAVAIL)/;

/** pg gives its own errors no code. */
const CLIENT_FAULT = /^(Connection terminated|timeout expired|Client (has encountered a connection error|was closed))/;

/** The SQLSTATE of an error that Postgres sent. */
export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** The states by which a type, a constraint or a trigger turns the data down, as opposed to the statement failing. */
export const REFUSAL_STATES: RegExp = /^(22|23|44|P0)/;

/** Whether the server has gone, cannot be reached, or is starting or stopping. */
export function isConnectionLoss(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return /^(08|57P0|25P0[34])/.test(error.code ?? '');
  if (!(error instanceof Error)) return false;
  return NETWORK_FAULT.test(errorCode(error) ?? '') || CLIENT_FAULT.test(error.message);
}

export function connectionLost(cause: unknown): TagwellError {
  return new TagwellError(
    'connection',
    'The connection to the database was lost.',
    'Nothing was changed. Try again when it is back.',
    { cause },
  );
}

/** Turns a foreseeable error of Postgres into a cause and a remedy. Any other error is returned as it is. */
export function explainPostgresError(error: unknown): unknown {
  if (isConnectionLoss(error)) return connectionLost(error);
  if (!(error instanceof pg.DatabaseError)) return error;
  const explanation = REFUSAL_STATES.test(error.code ?? '') ? explainRefusal(error) : explainFault(error);
  return explanation ? new TagwellError(...explanation, { cause: error }) : error;
}

/** Postgres's own words as the end of a sentence, where they name what no field of the error does. */
function said(error: pg.DatabaseError): string {
  return `${shorten(error.message, 200).replace(/\.$/, '')}.`;
}

function explainRefusal(error: pg.DatabaseError): Explanation {
  const refused = (message: string, remedy = 'Choose another value.'): Explanation => ['refused', message, remedy];
  const rule = error.constraint ? `the rule ${quoted(error.constraint)}` : 'a rule of the table';
  const [, fields, value] = /\((.+?)\)=\((.*)\)/s.exec(error.detail ?? '') ?? [];
  const key = fields === undefined ? 'this value' : `${fields} ${quoted(value ?? '')}`;
  switch (error.code) {
    case '23502':
      return refused(
        `${error.column ? `The field ${quoted(error.column)}` : 'This field'} must have a value: it cannot be unknown.`,
        'Give it a value.',
      );
    case '23505':
      return refused(`Another row already has ${key}, and ${rule} allows no duplicates.`);
    case '23001':
    case '23503':
      return /^update or delete/.test(error.message)
        ? refused(`Rows of ${error.table} still refer to ${key}, under ${rule}.`, 'Change or delete those rows first.')
        : refused(`There is no row for ${key} in the table that ${rule} refers to.`, 'Choose a value that is there.');
    case '23514':
      return refused(`The value breaks ${rule}.`);
    case '23P01':
      return refused(`The value conflicts with another row under ${rule}.`);
    case '22P05':
    case '22021':
      return refused("The text holds a character that this database's encoding cannot store.", 'Take it out.');
    default:
      return error.code?.startsWith('22')
        ? refused(`The value does not fit its field: ${said(error)}`)
        : refused(`The table refuses this: ${said(error)}`);
  }
}

const AGAIN = 'Nothing was changed. Try again in a moment.';
const ASK_ADMINISTRATOR = "Nothing was changed. Ask the database's administrator.";

/** By SQLSTATE or its start: the first match counts. A message that ends in a colon goes on in Postgres's words. */
const FAULTS: [RegExp, ...Explanation][] = [
  [
    /^53100/,
    'disk-full',
    "The database's disk is full.",
    'Nothing was changed. Free some space, or clear old history.',
  ],
  [/^53300/, 'connection', 'The server has no free connection.', 'Close other programs that use it, and try again.'],
  [
    /^53/,
    'limit',
    'The server ran short of memory or working space:',
    'Nothing was changed. Try fewer rows at a time.',
  ],
  [/^54011/, 'limit', 'That is more fields than Postgres allows in a table or a result.', 'Leave some fields out.'],
  [/^54001/, 'limit', 'That is nested too deeply for Postgres.', 'Simplify it.'],
  [/^54/, 'limit', 'That is larger than Postgres allows:', 'Use shorter values or fewer fields.'],
  [
    /^(55P03|55006)/,
    'locked',
    'Someone else is changing this table and holds a lock on it.',
    'Nothing was changed. Try again when they have finished.',
  ],
  [/^40/, 'locked', "This ran into someone else's change to the same rows.", AGAIN],
  [/^57014/, 'limit', 'The server stopped the work:', 'Nothing was changed. Try fewer rows, or ask for more time.'],
  [/^25006/, 'read-only', 'The database accepts no changes on this connection.', 'Use one that allows changes.'],
  [/^42501/, 'refused', 'Your database role lacks a privilege:', ASK_ADMINISTRATOR],
  [
    /^(42P01|42703|3F000)/,
    'not-found',
    'A table or a field is not there:',
    'It may have been renamed or deleted. Open the table again.',
  ],
  [/^(42P07|42701|42710|42P06)/, 'exists', 'That name is taken:', 'Choose another name.'],
  [/^428C9/, 'refused', 'The database fills this field itself:', 'Leave the field as it is.'],
  [/^2BP01/, 'refused', 'Something else in the database depends on this:', 'Remove what depends on it first.'],
  [/^(0A|42809|55000)/, 'refused', 'Postgres cannot do that here:', ASK_ADMINISTRATOR],
  [/^(09|27|2F|38|39|HV)/, 'refused', 'A trigger, a function or a foreign table failed:', ASK_ADMINISTRATOR],
  [
    /^(58|XX00[12])/,
    'connection',
    'The database cannot use its files:',
    'Check the disk, and restore a backup if need be.',
  ],
];

function explainFault(error: pg.DatabaseError): Explanation | undefined {
  const fault = FAULTS.find(([states]) => states.test(error.code ?? ''));
  if (!fault) return undefined;
  const [, kind, message, remedy] = fault;
  return [kind, message.endsWith(':') ? `${message} ${said(error)}` : message, remedy];
}
