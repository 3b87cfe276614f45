import { once } from 'node:events';
import { afterEach, expect, test, vi } from 'vitest';
import { logTo } from '../../electron/app/log';
import { createDispatcher } from '../../electron/desktop/calls';
import { TagwellError } from '../../shared/errors';

afterEach(() => vi.useRealTimers());

function dispatcherFor(handler) {
  const [lines, reports] = [[], []];
  const log = logTo({ write: (line) => lines.push(JSON.parse(line)) });
  const dispatcher = createDispatcher({ 'import.files': handler }, { log });
  const ask = (request) =>
    dispatcher.answer({
      id: 'first',
      name: 'import.files',
      input: { paths: ['a.json'] },
      onProgress: (report) => reports.push(report),
      ...request,
    });
  return { dispatcher, ask, lines, reports };
}

const untilCancelled = async (_, { signal }) => {
  await once(signal, 'abort');
  signal.throwIfAborted();
};

test('a handler gets only what the schema names, and the log gets the request and its duration', async () => {
  const { ask, lines } = dispatcherFor(async (input) => input);
  expect(await ask({ input: { paths: ['a.json'], extra: 1 } })).toEqual({ ok: true, value: { paths: ['a.json'] } });
  expect(lines).toMatchObject([{ request: 'first', call: 'import.files', ms: expect.any(Number) }]);
});

test.each([{ name: 'import.nothing' }, { name: 'constructor' }, { input: { paths: [] } }, { input: undefined }])(
  '%j is refused before any handler runs',
  async (request) => {
    const handler = vi.fn();
    expect(await dispatcherFor(handler).ask(request)).toMatchObject({ ok: false, failure: { kind: 'usage' } });
    expect(handler).not.toHaveBeenCalled();
  },
);

test.each([
  [new TagwellError('invalid-value', '“a secret” is no number.', 'Type digits.'), 'invalid-value', 'info'],
  [new TypeError('a secret is not a function'), 'bug', 'error'],
])('%s is answered as data and logged without its text', async (error, kind, level) => {
  const { ask, lines } = dispatcherFor(() => {
    throw error;
  });
  expect(await ask()).toMatchObject({ ok: false, failure: { kind, message: expect.stringContaining('a secret') } });
  expect(lines).toMatchObject([{ level, request: 'first' }]);
  expect(JSON.stringify(lines)).not.toContain('a secret');
});

test('a cancel reaches its own call alone, and cancelling all waits for them to end', async () => {
  const { dispatcher, ask } = dispatcherFor(untilCancelled);
  const [first, second] = [ask(), ask({ id: 'second' })];
  dispatcher.cancel('first');
  expect((await first).failure.kind).toBe('cancelled');
  expect(dispatcher.isRunning('import.files')).toBe(true);
  await dispatcher.cancelAll();
  expect(dispatcher.isRunning('import.files')).toBe(false);
  expect((await second).failure.kind).toBe('cancelled');
});

test('progress comes at once, then only the latest of an interval, and never after the reply', async () => {
  vi.useFakeTimers();
  let report = null;
  const { dispatcher, ask, reports } = dispatcherFor((input, context) => {
    report = context.progress;
    return untilCancelled(input, context);
  });
  void ask();
  for (const step of [1, 2, 3]) report(step);
  expect(reports).toEqual([1]);
  vi.advanceTimersToNextTimer();
  report(4);
  await dispatcher.cancelAll();
  report(5);
  vi.runAllTimers();
  expect(reports).toEqual([1, 3]);
});
