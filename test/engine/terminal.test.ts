import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { newFolder, runCli } from '../support/cli';
import { importedTable } from '../support/updates';

const CONTROLS = /[^\P{Cc}\n\t]/u;
const CLEARING = '\u001b[2J\u009b2J';

test("a value's escape codes reach a terminal from no command, and reach a pipe as they are", async () => {
  const t = await importedTable([{ s: CLEARING, [`key${CLEARING}`]: 1 }]);
  for (const args of [
    ['set', 't', 's', JSON.stringify(`${CLEARING}!`), '--where', ''],
    ['history', 't'],
    ['undo', 't'],
    ['redo', 't', '--json'],
    ['search', 't'],
    ['search', 't', '--json'],
    ['export', 't', '--format', 'csv'],
    ['export', 't', '--format', 'ndjson'],
  ]) {
    let shown = '';
    const write = (chunk, _, done) => {
      shown += chunk;
      done();
    };
    const stdout = Object.assign(new Writable({ write }), { isTTY: true });
    const { code, stderr } = await runCli(args, { url: t.url, stdout });
    expect([code, shown], args.join(' ')).toEqual([0, expect.stringContaining('2J')]);
    expect(shown + stderr, args.join(' ')).not.toMatch(CONTROLS);
  }
  expect((await t.cli('export', 't', '--format', 'csv')).stdout).toContain(`${CLEARING}!`);
});

test('a URL in the wrong place keeps its password out of the message and the log', async () => {
  const { url } = await importedTable([{ n: 1 }]);
  const home = newFolder();
  const password = `hunter2${'x'.repeat(60)}`;
  for (const slip of [`postgres://ann:${password}@127.0.0.1/x`, `host=127.0.0.1 password=${password}`]) {
    for (const args of [
      [slip],
      ['search', slip],
      ['import', slip],
      ['restore', slip],
      ['set', 't', slip, '1', '--where', ''],
      ['tables', slip],
    ]) {
      const { code, stderr } = await runCli(args, { url, home });
      expect(code).not.toBe(0);
      expect(stderr).not.toContain('hunter2');
    }
  }
  expect(readFileSync(join(home, 'logs', 'tagwell.log'), 'utf8')).not.toContain('hunter2');
});
