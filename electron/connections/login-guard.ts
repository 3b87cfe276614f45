import { TLSSocket } from 'node:tls';
import type pg from 'pg';
import type { Address } from '../../shared/addresses';
import { TagwellError } from '../../shared/errors';
import { listed, quoted } from '../../shared/wording';

const METHODS = ['password', 'md5', 'scram-sha-256', 'gss', 'sspi', 'oauth', 'none'];

/** Reads `require_auth`: a list of the methods that the server may use, or, each after a `!`, of those it may not. */
export function allowedMethods(requireAuth: string | undefined): string[] {
  if (requireAuth === undefined) return METHODS;
  const items = requireAuth.split(',');
  const excludes = requireAuth.startsWith('!');
  const written = METHODS.map((method) => (excludes ? `!${method}` : method));
  if (!items.every((item) => written.includes(item))) {
    throw new TagwellError(
      'usage',
      `${quoted(requireAuth)} is not a value of require_auth.`,
      `List some of ${listed(METHODS, METHODS.length)}, with a ! before each or before none.`,
    );
  }
  return METHODS.filter((_, at) => items.includes(written[at] ?? '') !== excludes);
}

/**
 * Holds a login to `require_auth` and `channel_binding=require`, which pg does not. If the server asks for less, the
 * connection is dropped with the error that `refusal` makes, before a password is sent.
 */
export function guardLogin(
  { connection }: pg.Client,
  { require_auth, channel_binding }: Pick<Address, 'require_auth' | 'channel_binding'>,
  refusal: (message: string) => Error,
): void {
  const allowed = allowedMethods(require_auth);
  let completed = 'none';
  function check(method: string, isBound = false): void {
    const refuse = (demand: string): void => {
      const error = refusal(`The server's way of logging in (${method}) does not meet ${demand}.`);
      connection.stream.destroy();
      connection.emit('error', error);
    };
    if (!allowed.includes(method)) refuse(`require_auth=${require_auth}`);
    else if (channel_binding === 'require' && !isBound) refuse('channel_binding=require');
  }
  for (const [event, method] of [
    ['authenticationCleartextPassword', 'password'],
    ['authenticationMD5Password', 'md5'],
  ] as const) {
    connection.on(event, () => {
      completed = method;
      check(method);
    });
  }
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) =>
    check('scram-sha-256', connection.stream instanceof TLSSocket && mechanisms.includes('SCRAM-SHA-256-PLUS')),
  );
  // Only this last step of SCRAM proves that the server knows the password.
  connection.on('authenticationSASLFinal', () => {
    completed = 'scram-sha-256';
  });
  connection.once('readyForQuery', () => completed === 'none' && check('none'));
}
