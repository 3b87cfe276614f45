#!/usr/bin/env node
import { runProgram } from './commands/program';

const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  // The first asks the work to stop. The second does not wait, and Postgres takes back what was not committed.
  process.on(signal, () => (interruption.signal.aborted ? process.exit(1) : interruption.abort()));
}

const crash = new Promise<never>((_, reject) => process.on('uncaughtException', reject));
const { argv, env, stdout, stderr } = process;

runProgram(argv.slice(2), { env, stdout, stderr, signal: interruption.signal, crash }).then((exitCode) => {
  process.exitCode = exitCode;
  // Whatever a crash left running would keep the process alive.
  crash.catch(() => process.exit(1));
});
