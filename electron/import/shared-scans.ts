import { EventEmitter, once } from 'node:events';
import type { Scan, ScanJob } from './infer/scan';
import type { Reader } from './reader';

const MOST_KEPT = 30;
/** A scan that nobody follows goes on this long, since a changed choice asks for it again at once. */
const GRACE_MS = 1000;

class SharedScan {
  readonly stop = new AbortController();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private latest: Scan | undefined;
  private failure: { error: unknown } | undefined;
  private followers = 0;

  constructor(reader: Reader, job: ScanJob) {
    void this.run(reader, job);
  }

  get isUsable(): boolean {
    return !this.failure && !this.stop.signal.aborted;
  }

  async *follow(signal: AbortSignal | undefined): AsyncGenerator<Scan> {
    this.followers++;
    try {
      for (let seen: Scan | undefined; !seen?.complete; ) {
        if (this.failure) throw this.failure.error;
        if (this.latest === seen) await once(this.changes, 'change', { signal });
        else if (this.latest) {
          seen = this.latest;
          yield seen;
        }
      }
    } finally {
      this.followers--;
      setTimeout(() => this.followers === 0 && !this.latest?.complete && this.stop.abort(), GRACE_MS).unref();
    }
  }

  private async run(reader: Reader, job: ScanJob): Promise<void> {
    try {
      for await (const scan of reader.scan(job, this.stop.signal)) {
        this.latest = scan;
        this.changes.emit('change');
      }
    } catch (error) {
      this.failure = { error };
      this.changes.emit('change');
    }
  }
}

/**
 * Lets previews and the import that follows them share one scan of a file. A job names each file's stamp, so a file
 * that has changed is scanned again.
 */
export function withSharedScans(reader: Reader): Reader {
  const scans = new Map<string, SharedScan>();
  return {
    encode: reader.encode,
    scan(job, signal) {
      const key = JSON.stringify(job);
      const known = scans.get(key);
      const scan = known?.isUsable ? known : new SharedScan(reader, job);
      scans.delete(key);
      scans.set(key, scan);
      for (const oldest of [...scans.keys()].slice(0, -MOST_KEPT)) scans.delete(oldest);
      return scan.follow(signal);
    },
  };
}
