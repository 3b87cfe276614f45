import { describeBuild } from '../../shared/calls/connections';
import { plural } from '../../shared/wording';
import { homePaths } from '../app/paths';
import type { EmbeddedServer, ServerStatus } from '../postgres/embedded/server';
import type { CommandContext, DefineCommand } from './command';

export const dbCommand: DefineCommand = (program, run) => {
  const db = program.command('db').description('look after the database on this computer');
  const report = (name: string, description: string, act: (server: EmbeddedServer) => Promise<void>): void => {
    db.command(name)
      .description(description)
      .action(() =>
        run(async (context) => {
          const server = await serverOf(context);
          await act(server);
          const status = await server.status();
          context.print(status, describeStatus(status));
        }),
      );
  };
  report('status', 'say whether it is running, on which Postgres, and where its data is', async () => {});
  report('start', 'start it, and keep it running until "db stop"', (server) => server.keepRunning());
  report('stop', 'stop it', (server) => server.stop());
  db.command('use')
    .description('choose the Postgres that runs it from its next start')
    .argument('<postgres>', 'the folder of a Postgres 18, "carried", or "auto" to prefer an installed one')
    .action((choice: string) => run((context) => usePostgres(choice, context)));
  db.command('url')
    .description('print its URL, with the password, for psql and other tools')
    .action(() =>
      run(async (context) => {
        const url = await (await serverOf(context)).url();
        context.print({ url }, url);
      }),
    );
  db.command('copy')
    .description('copy one of its tables, with the open problems, to a server')
    .argument('<table>')
    .requiredOption('--to <url>', 'the database to copy it to')
    .option('--as <name>', 'its name there')
    .action((table: string, options: CopyOptions) => run((context) => copy(table, options, context)));
  db.command('distribute')
    .description("spread one of Tagwell's tables over the workers of the Citus that --database names")
    .argument('<table>')
    .action((table: string) => run((context) => distribute(table, context)));
};

async function distribute(name: string, { database, signal, print }: CommandContext): Promise<void> {
  const { distributeTable } = await import('../tag-index/distribute');
  const { findTable } = await import('../tables/find');
  const changed = await (await database()).write(async (tx) => distributeTable(tx, await findTable(tx, name)), signal);
  print({ table: name, changed }, changed ? `Distributed ${name}.` : `${name} is distributed already.`);
}

async function usePostgres(choice: string, { env, notice, print }: CommandContext): Promise<void> {
  const { rememberChoice } = await import('../postgres/embedded/installations');
  const { nextBuild } = await import('../postgres/embedded/programs');
  const paths = homePaths(env);
  await rememberChoice(paths, choice);
  if (env.TAGWELL_POSTGRES) notice('TAGWELL_POSTGRES is set, and goes before this choice.');
  const programs = await nextBuild({ paths, env });
  print({ programs }, `From its next start the database runs on ${describeBuild(programs)}.`);
}

interface CopyOptions {
  to: string;
  as?: string;
}

async function copy(table: string, options: CopyOptions, context: CommandContext): Promise<void> {
  const { database, env, log, signal, print, progress } = context;
  const { parseDatabaseUrl } = await import('../../shared/addresses');
  const { copyTable } = await import('../backup/copy-table');
  const { openServer } = await import('../connections/open');
  const login = parseDatabaseUrl(options.to);
  const [from, to] = [await database(), openServer(async () => login, { env, log })];
  const onProgress = ({ doing }: { doing: string }): void => progress(doing);
  const result = await copyTable({ from, to, table, name: options.as, signal, onProgress }).finally(to.close);
  print(
    result,
    `Copied ${plural(result.rows, 'row')} and ${plural(result.problems, 'problem')} to ${result.table.name}.`,
  );
}

async function serverOf({ env, log, notice }: CommandContext): Promise<EmbeddedServer> {
  if (env.TAGWELL_DATABASE_URL) notice('This is about the database on this computer, not the one at the given URL.');
  const { embeddedServer } = await import('../postgres/embedded/server');
  return embeddedServer({ paths: homePaths(env), env, log });
}

function describeStatus({ running, kept, port, version, folder, programs }: ServerStatus): string {
  const until = kept ? '"tagwell db stop"' : 'its last user leaves';
  const state = running ? `Running: Postgres ${version} on 127.0.0.1:${port}, until ${until}.` : 'Stopped.';
  return `${state}\nData: ${folder}\nPrograms: ${describeBuild(programs)}`;
}
