import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { runProgram } from '../../electron/commands/program';

/** A folder that is removed when the current test ends. */
export function newFolder(prefix = 'tagwell-') {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The environment without what would point Tagwell at the developer's own data or servers. */
export function cleanEnv() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(PG|TAGWELL_)/.test(name)));
}

function collector() {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  return { stream, text: () => Buffer.concat(chunks).toString() };
}

/**
 * Runs `tagwell ...args` in this process, on the database at `url`, or without one on the embedded server of `home`.
 * Gives `{ code, stdout, stderr }`, and `json()` for the parsed output.
 */
export async function runCli(args, { url, home = newFolder(), env = {}, signal, stdout } = {}) {
  const [out, err] = [collector(), collector()];
  const code = await runProgram(args, {
    env: { ...cleanEnv(), HOME: home, TAGWELL_HOME: home, TAGWELL_DATABASE_URL: url, ...env },
    stdout: stdout ?? out.stream,
    stderr: err.stream,
    signal: signal ?? new AbortController().signal,
  });
  return { code, stdout: out.text(), stderr: err.text(), json: () => JSON.parse(out.text()) };
}

/** Like `runCli` with `--json`, but expects success and gives the parsed output. */
export async function jsonFromCli(args, place) {
  const result = await runCli(['--json', ...args], place);
  expect(result.code, result.stderr).toBe(0);
  return result.json();
}
