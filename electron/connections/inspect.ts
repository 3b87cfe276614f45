import { TLSSocket } from 'node:tls';
import type { Login } from '../../shared/addresses';
import type { ServerFacts } from '../../shared/calls/connections';
import type { Logger } from '../app/log';
import { termsOf } from '../postgres/client';
import { openDatabase } from '../postgres/pool';
import { userRelationsSql } from '../postgres/relations';
import { sql } from '../postgres/sql';
import { connectToServer } from './connect';

/** Tries a login, and finds out what it could do there. It creates and upgrades nothing. */
export async function inspectServer(
  login: Login,
  { env, log, signal }: { env: NodeJS.ProcessEnv; log: Logger; signal?: AbortSignal },
): Promise<ServerFacts> {
  let encrypted = false;
  let takesWrites = true;
  const database = openDatabase({
    log,
    readOnly: true,
    async config() {
      const client = await connectToServer(login, env);
      encrypted = client.connection.stream instanceof TLSSocket;
      takesWrites = !termsOf.get(client)?.writeRefusal;
      return client;
    },
  });
  const question = sql`
    select split_part(current_setting('server_version'), ' ', 1) as version,
      (select count(*) from ${userRelationsSql}) as tables,
      not pg_is_in_recovery() and coalesce(
        (select has_schema_privilege(oid, 'create') from pg_namespace where nspname = 'tagwell'),
        has_database_privilege(current_database(), 'create')) as "mayWrite"`;
  try {
    const facts = await database.read((tx) => tx.one<Omit<ServerFacts, 'encrypted'>>(question), signal);
    return { ...facts, encrypted, mayWrite: facts.mayWrite && takesWrites };
  } finally {
    // A test that the user gave up on may still be connecting.
    void database.close();
  }
}
