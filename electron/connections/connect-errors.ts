import { TagwellError } from '../../shared/errors';
import { quoted } from '../../shared/wording';
import { errorCode } from '../app/file-errors';
import { sqlState } from '../postgres/explain';
import { isSocket, type Target } from './target';

/** The server was reached and would not let the user in. Trying again unasked could lock the account. */
export class LoginError extends TagwellError {
  constructor(message: string, remedy: string, cause?: unknown) {
    super('connection', message, remedy, { cause });
  }
}

/** No Postgres answered. */
export class OutageError extends TagwellError {}

const TLS_FAULT = /CERT|CRL|^ERR_(O?SSL|TLS)|^UNABLE_TO|^EPROTO$/;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function lacksTls(error: unknown): boolean {
  return messageOf(error).includes('does not support SSL');
}

/** Whether the same login might succeed with encryption if it failed without, or the other way round. */
export function isWorthAnotherWay(error: unknown): boolean {
  return lacksTls(error) || sqlState(error) === '28000' || TLS_FAULT.test(errorCode(error) ?? '') || wantsTls(error);
}

function wantsTls(error: unknown): boolean {
  return /no encryption|SSL off|SSL required/.test(messageOf(error));
}

/** Gives each way in which connecting fails its own cause and remedy. */
export function explainConnectError(error: unknown, target: Target): TagwellError {
  if (error instanceof TagwellError) return error;
  const refusal = explainRefusal(error, target) ?? explainTlsFault(error, target);
  if (refusal) return new LoginError(...refusal, error);
  const Failure = sqlState(error) ? TagwellError : OutageError;
  return new Failure('connection', ...explainOutage(error, target), { cause: error });
}

type Explanation = [message: string, remedy: string];

/** PgBouncer reports all of these under one SQLSTATE, so its wording is looked at too. */
function explainRefusal(error: unknown, { user, dbname }: Target): Explanation | undefined {
  const [state, message] = [sqlState(error), messageOf(error)];
  if (state === undefined) return undefined;
  if (state === '28P01' || /(password|SASL) authentication failed/.test(message)) {
    return [`The password for the user ${user} is wrong, or there is no such user.`, 'Check both and try again.'];
  }
  if (state === '3D000' || /no such database|database ".*" does not exist/.test(message)) {
    return [`The server has no database ${quoted(dbname)}.`, 'Check its name: capitals count.'];
  }
  if (state === '42501') {
    return [
      `The user ${user} lacks the privilege to connect to ${quoted(dbname)}.`,
      "Ask the database's administrator for the CONNECT privilege.",
    ];
  }
  if (wantsTls(error)) {
    return [
      `The server does not let ${user} in from this computer without encryption.`,
      'Set the sslmode to require or stricter. If that fails too, ask for an entry in pg_hba.conf.',
    ];
  }
  if (/^(28|42|22|55000)/.test(state) || /unsupported startup parameter/.test(message)) {
    return [
      `The server does not let ${user} in: ${message}.`,
      "Check the connection, or ask the server's administrator.",
    ];
  }
  return undefined;
}

function explainTlsFault(error: unknown, { host }: Target): Explanation | undefined {
  const code = errorCode(error) ?? '';
  if (lacksTls(error)) {
    return [
      'The server offers no encryption, which the sslmode demands.',
      'Use prefer, if the network can be trusted.',
    ];
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return [`The server's certificate is for another name than ${host}.`, 'Connect by the name in the certificate.'];
  }
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID') {
    return [
      "The server's certificate has expired or is not valid yet.",
      "Check this computer's clock, or have it renewed.",
    ];
  }
  if (code === 'CERT_REVOKED')
    return ["The server's certificate has been revoked.", "Tell the server's administrator."];
  if (/CRL/.test(code)) {
    return ["No valid revocation list covers the server's certificate.", 'Get a current one for sslcrl or sslcrldir.'];
  }
  if (/^(ERR_|EPROTO$)/.test(code) && TLS_FAULT.test(code)) {
    return [`Encryption could not be set up (${code}).`, 'Check the client certificate and key, and the port.'];
  }
  if (TLS_FAULT.test(code)) {
    return ["The server's certificate is not signed by an authority that is trusted.", "Give the server's CA file."];
  }
  return undefined;
}

function explainOutage(error: unknown, target: Target): Explanation {
  const { host, port, seconds } = target;
  const [code, message] = [errorCode(error) ?? '', messageOf(error)];
  const server = isSocket(target) ? `the socket in ${host}` : `${host}:${port}`;
  if (/^(ENOTFOUND|EAI_)/.test(code)) {
    return [`The host ${quoted(host)} is not known.`, 'Check its spelling, and your network or VPN.'];
  }
  if (code === 'ECONNREFUSED' || code === 'ENOENT') {
    return [`The connection to ${server} was refused.`, 'Check the port, and that the server is running.'];
  }
  if (/^(ETIMEDOUT|EHOST|ENET)/.test(code) || /timeout/.test(message)) {
    return [`No answer came from ${server} within ${seconds} s.`, 'Check the host, and your network, VPN or firewall.'];
  }
  if (code === '53300' || /no more connections/.test(message)) {
    return ['The server has no free connection.', 'Close other programs that use it, and try again.'];
  }
  if (code.startsWith('57P')) return ['The server is starting or shutting down.', 'Try again in a moment.'];
  if (sqlState(error)) return [`The server turned the connection down: ${message}.`, 'Try again in a moment.'];
  return [`The server at ${server} hung up, or is not Postgres.`, 'Check the port, and try again in a moment.'];
}
