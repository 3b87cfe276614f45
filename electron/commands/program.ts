import { Command, CommanderError } from 'commander';
import { type Failure, toFailure } from '../../shared/errors';
import { withoutPasswords } from '../../shared/wording';
import { VERSION } from '../app/version';
import { COMMANDS } from '.';
import type { CommandContext } from './command';
import { type Output, openOutput, type Terminal } from './output';

export interface Surroundings extends Terminal {
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  /** Rejects with an error that nothing caught, so that it is reported like any other. */
  crash?: Promise<never>;
}

type Work = (context: CommandContext) => Promise<void>;

/** The program with all its commands. Parsing hands the chosen command's work to `run`. */
export function defineProgram(run: (work: Work, name: string) => Promise<void>, output?: Output): Command {
  let name = '';
  const program = new Command('tagwell')
    .description('Turn JSON files into typed Postgres tables, correct them, and find records by tag.')
    .option('--database <url>', 'use this Postgres database instead of the one on this computer')
    .option('--json', 'print results and errors as JSON')
    .option('--version', 'print the version, with its commit and date')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: output?.write, writeErr: output?.notice, outputError: () => {} })
    .exitOverride()
    .hook('preAction', (_, command) => {
      name = command.name();
    });
  for (const define of COMMANDS) define(program, (work) => run(work, name));
  return program;
}

/** Runs one command line. Returns 0 on success, 1 on failure and 2 on wrong usage, and never throws. */
export async function runProgram(args: readonly string[], surroundings: Surroundings): Promise<number> {
  // Known before parsing, because a mistake in the arguments is reported as JSON too.
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  const output = openOutput(surroundings, flags.includes('--json'));
  const program = defineProgram(async (work, name) => {
    const { database } = program.opts<{ database?: string }>();
    // An empty flag is a script's unset variable, and must not quietly mean the embedded database.
    if (database === '') program.error('the option --database needs a URL');
    const env = { ...surroundings.env, ...(database && { TAGWELL_DATABASE_URL: database }) };
    const signal = AbortSignal.any([surroundings.signal, output.readerLeft]);
    const { runInContext } = await import('./context');
    await runInContext(work, { name, env, signal, output, crash: surroundings.crash });
  }, output).on('option:version', () => {
    output.print(VERSION, `tagwell ${VERSION.version} (${VERSION.commit}, ${VERSION.date})`);
    throw new CommanderError(0, 'commander.version', '');
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    await output.flush();
    return 0;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    // As in `tagwell export heroes | head`: the reader has all that it wants.
    if (output.readerLeft.aborted) return 0;
    const failure = error instanceof CommanderError ? usageFailure(error) : toFailure(output.explain(error));
    output.fail(failure);
    return failure.kind === 'usage' ? 2 : 1;
  }
}

function usageFailure({ code, message }: CommanderError): Failure {
  const [mistake = '', suggestion = ''] = message.replace(/^error: /, '').split('\n');
  const sentence = `${mistake.charAt(0).toUpperCase()}${mistake.slice(1).replace(/\.?$/, '.')}`;
  const hint = code === 'commander.unknownOption' ? ' A query that starts with - goes after --.' : '';
  return {
    kind: 'usage',
    message: code === 'commander.help' ? 'A command is missing.' : withoutPasswords(sentence),
    remedy: `${suggestion.slice(1, -1)} Add --help to see the usage.${hint}`.trim(),
  };
}
