import type { importCalls } from '../../shared/calls/import';
import type { CallContext, Handlers } from '../connections/call';
import { Spool } from './containers/spool';
import { writeExample } from './example';
import { expandFolders } from './files';
import { mendRecord } from './mend';
import { type ImportTools, planRequest, previewImport } from './prepare';
import { proposeUpdate, rehearseImport } from './rehearse';
import { runImport } from './run';
import { withSharedScans } from './shared-scans';
import { threadsOf } from './threads';
import { workerReader } from './worker-reader';

export interface ImportSetup {
  /** The built `electron/import/worker.ts`. */
  workerPath: string;
  /** A folder of the user's in which the example file can be put. */
  exampleFolder: string;
}

export function importHandlers({ workerPath, exampleFolder }: ImportSetup): Handlers<typeof importCalls> {
  const reader = withSharedScans(workerReader(threadsOf(workerPath)));
  const pasted = new Spool();
  const toolsOf = async ({ database, signal }: CallContext): Promise<ImportTools> => ({
    db: await database(),
    reader,
    signal,
  });
  return {
    'import.files': ({ paths }) => expandFolders(paths),
    'import.paste': ({ text }) => pasted.save('pasted.txt', [text]),
    'import.forgetPasted': async () => pasted.clear(),
    'import.example': ({ week }) => writeExample(exampleFolder, week),
    'import.preview': async (request, context) => previewImport(await toolsOf(context), request, context.progress),
    'import.propose': async (request, context) => proposeUpdate(await toolsOf(context), request),
    'import.rehearse': async (request, context) => {
      const tools = await toolsOf(context);
      return rehearseImport(tools, await planRequest(tools, request));
    },
    'import.run': async ({ requests }, context) => runImport(await toolsOf(context), requests, context.progress),
    'import.mend': async ({ table, problem, text }, context) =>
      mendRecord(await toolsOf(context), table, problem, text),
  };
}
