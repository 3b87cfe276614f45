import type pg from 'pg';
import { TagwellError } from '../../shared/errors';
import { quoted } from '../../shared/wording';
import { termsOf } from '../postgres/client';
import type { Target } from './target';

const OLDEST_POSTGRES = 14;

/** The server answers, but is not the primary or the standby that `target_session_attrs` asks for. */
export class WrongRoleError extends TagwellError {}

/** Throws unless Tagwell can work on the server that has just let it in, and notes on what terms. */
export async function admitServer(client: pg.Client, target: Target): Promise<void> {
  const ask = async <Row>(text: string, values: unknown[] = []): Promise<Row> => {
    const timed = { text, values, query_timeout: 10_000 };
    return (await client.query(timed)).rows[0];
  };
  const { product, version } = await ask<{ product: string; version: string }>(
    `select version() as product, current_setting('server_version') as version`,
  );
  if (product.includes('CockroachDB')) throw notPostgres('CockroachDB');
  const writeRefusal = product.includes('-YB-') ? notPostgres('YugabyteDB') : undefined;
  if (Number.parseInt(version, 10) < OLDEST_POSTGRES) {
    const remedy = `Tagwell needs ${OLDEST_POSTGRES} or later.`;
    throw writeRefusal ?? new TagwellError('version', `The server runs Postgres ${version}.`, remedy);
  }
  const { schema, target_session_attrs: role = 'any' } = target;
  if (role !== 'any') {
    const is = await ask<Record<string, boolean>>(`
      select standby, not standby as primary, read_only as "read-only", not read_only as "read-write"
      from pg_is_in_recovery() as standby, cast(current_setting('transaction_read_only') as boolean) as read_only`);
    if (!is[role]) {
      const message = `The server at ${target.host} is not ${role}, which target_session_attrs demands.`;
      throw new WrongRoleError('connection', message, 'Name another host, or try again in a moment.');
    }
  }
  if (schema !== undefined && !(await ask('select from pg_namespace where nspname = $1', [schema]))) {
    throw new TagwellError(
      'not-found',
      `The database has no schema ${quoted(schema)}.`,
      'Check its name, or create it.',
    );
  }
  termsOf.set(client, { schema, writeRefusal });
}

function notPostgres(product: string): TagwellError {
  return new TagwellError(
    'version',
    `The server runs ${product}, which lacks parts of Postgres that Tagwell needs to keep history and count tags.`,
    'Nothing was changed. Use a Postgres server, with Citus if one machine is not enough.',
  );
}
