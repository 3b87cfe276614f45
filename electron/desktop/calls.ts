import { z } from 'zod';
import { type CallName, type Calls, calls, type Reply } from '../../shared/contract';
import { TagwellError, toFailure } from '../../shared/errors';
import type { CallContext, Handlers } from '../connections/call';

/** Often enough to look smooth, seldom enough to cost the window nothing. */
const PROGRESS_INTERVAL_MS = 100;

interface Request {
  id: string;
  name: string;
  input: unknown;
  onProgress(report: unknown): void;
}

export interface Dispatcher {
  /** Never rejects: a failure is part of the reply. */
  answer(request: Request): Promise<Reply<unknown>>;
  cancel(id: string): void;
  /** Resolves once every running call has ended. */
  cancelAll(): Promise<void>;
  isRunning(name: CallName): boolean;
}

type Surroundings = Pick<CallContext, 'database' | 'dialogs' | 'log'>;
type AnyHandler = (input: unknown, context: CallContext<unknown>) => Promise<unknown>;

/** Validates each call, runs its handler, logs how it went, and keeps it within reach of a cancel. */
export function createDispatcher(handlers: Handlers<Calls>, surroundings: Surroundings): Dispatcher {
  const running = new Map<string, { name: string; controller: AbortController; reply: Promise<unknown> }>();

  async function run({ id, name, input, onProgress }: Request, signal: AbortSignal): Promise<Reply<unknown>> {
    const log = surroundings.log.child({ request: id, call: name });
    const started = performance.now();
    const ms = (): number => Math.round(performance.now() - started);
    const progress = throttle(onProgress);
    try {
      const valid = validate(name, input);
      const handler = handlers[name as CallName] as AnyHandler;
      const value = await handler(valid, { ...surroundings, log, signal, progress: progress.report });
      log.info({ ms: ms() }, 'answered');
      return { ok: true, value };
    } catch (error) {
      const failure = toFailure(error);
      // A foreseen failure's message may quote a cell, so only its kind is logged.
      if (failure.kind === 'bug') log.error({ ms: ms(), err: error }, 'failed');
      else log.info({ ms: ms(), kind: failure.kind }, 'failed');
      return { ok: false, failure };
    } finally {
      progress.stop();
    }
  }

  return {
    answer(request) {
      const controller = new AbortController();
      const reply = run(request, controller.signal).finally(() => running.delete(request.id));
      running.set(request.id, { name: request.name, controller, reply });
      return reply;
    },
    cancel: (id) => running.get(id)?.controller.abort(),
    async cancelAll() {
      const all = [...running.values()];
      for (const { controller } of all) controller.abort();
      await Promise.all(all.map(({ reply }) => reply));
    },
    isRunning: (name) => [...running.values()].some((call) => call.name === name),
  };
}

function validate(name: string, input: unknown): unknown {
  const remedy = 'Nothing was changed. If it happens again, report it together with the log.';
  if (!Object.hasOwn(calls, name)) throw new TagwellError('usage', `There is no call named ${name}.`, remedy);
  const parsed = calls[name as CallName].input.safeParse(input);
  if (parsed.success) return parsed.data;
  throw new TagwellError('usage', `The input of ${name} is not valid: ${z.prettifyError(parsed.error)}`, remedy);
}

/** Passes the first report on at once, and after that the latest of each interval. */
function throttle(send: (report: unknown) => void): { report(report: unknown): void; stop(): void } {
  let timer: NodeJS.Timeout | undefined;
  let waiting: { report: unknown } | undefined;
  let stopped = false;
  const flush = (): void => {
    const next = waiting;
    waiting = undefined;
    timer = next && setTimeout(flush, PROGRESS_INTERVAL_MS);
    if (next) send(next.report);
  };
  return {
    report(report) {
      if (stopped) return;
      waiting = { report };
      if (!timer) flush();
    },
    stop() {
      stopped = true;
      clearTimeout(timer);
    },
  };
}
