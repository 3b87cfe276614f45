import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { TagwellError } from '../../shared/errors';
import { type Begun, SERVER_ERA } from './begin';
import { connectionLost, isConnectionLoss } from './explain';

/** Runs one statement on a connection other than the transaction's own. */
export type Ask = (text: string, values: unknown[]) => Promise<pg.QueryResult>;

const ASK_EVERY_MS = 200;
/** A server that cannot be reached is given up on sooner than one that is still finishing the commit. */
const MOST_UNANSWERED = 10;
const ASK_FOR_MS = 15_000;

/** Commits. If the answer is lost, the server is asked what became of the transaction: it is never run again. */
export async function commit(client: pg.Client, begun: Begun, ask: Ask): Promise<'answered' | 'answer lost'> {
  try {
    const { command } = await client.query('commit');
    if (command !== 'COMMIT') throw new Error('a statement failed unnoticed, so the transaction was taken back');
    return 'answered';
  } catch (cause) {
    if (!isConnectionLoss(cause)) throw cause;
    const fate = begun.xid === undefined ? 'committed' : await askFate(begun, ask);
    if (fate === 'committed') return 'answer lost';
    if (fate === 'aborted') throw connectionLost(cause);
    throw new TagwellError(
      'connection',
      'The connection was lost while the change was being saved, so either all of it is there or none.',
      "When the connection is back, look at the table's history before you make the change again.",
      { cause },
    );
  }
}

async function askFate({ xid, era }: Begun, ask: Ask): Promise<string | null> {
  const question = `select case when ${SERVER_ERA} = $2 then pg_xact_status($1::xid8) end as fate`;
  const deadline = Date.now() + ASK_FOR_MS;
  for (let unanswered = 0; unanswered < MOST_UNANSWERED && Date.now() < deadline; await sleep(ASK_EVERY_MS)) {
    const answer = await ask(question, [xid, era]).catch(() => null);
    if (!answer) unanswered++;
    if (answer && answer.rows[0].fate !== 'in progress') return answer.rows[0].fate;
  }
  return null;
}
