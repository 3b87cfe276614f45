import type { Database, Transaction } from './database';
import { sql } from './sql';

export interface ServerTraits {
  isUtf8: boolean;
  /** The qualified name of a collation that sorts as people do, if the server has one. */
  collation: string | null;
}

const known = new WeakMap<Database, ServerTraits>();

export async function serverTraits(tx: Transaction): Promise<ServerTraits> {
  const earlier = known.get(tx.database);
  if (earlier) return earlier;
  const traits = await tx.one<ServerTraits>(sql`
    select getdatabaseencoding() = 'UTF8' as "isUtf8", (
      select format('%I.%I', n.nspname, c.collname) from pg_collation c join pg_namespace n on n.oid = c.collnamespace
      where (n.nspname, c.collname) in (('tagwell', 'reading_order'), ('pg_catalog', 'und-x-icu'))
        and has_schema_privilege(n.oid, 'usage') and getdatabaseencoding() in ('UTF8', 'LATIN1', 'LATIN9', 'WIN1252')
      order by n.nspname desc limit 1) as collation`);
  // The better collation comes with the bookkeeping, so until then the answer may change.
  if (tx.hasBookkeeping) known.set(tx.database, traits);
  return traits;
}
