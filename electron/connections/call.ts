import type { CallList, OutputOf, ParsedInputOf, ProgressOf } from '../../shared/calls/define';
import type { Logger } from '../app/log';
import type { Database, Work } from '../postgres/database';

export interface FileChoice {
  title: string;
  defaultName?: string;
  filters?: { name: string; extensions: string[] }[];
}

/** Native file dialogs. Each answers with null if the user backs out. */
export interface Dialogs {
  chooseFileToSave(choice: FileChoice): Promise<string | null>;
  chooseFileToOpen(choice: FileChoice): Promise<string | null>;
}

/** What a handler is given for one call. It knows nothing of the transport. */
export interface CallContext<Progress = never> {
  /** The current database, once it is ready. */
  database(): Promise<Database>;
  dialogs: Dialogs;
  log: Logger;
  signal: AbortSignal;
  progress(report: Progress): void;
}

export type Handlers<List extends CallList> = {
  [Name in keyof List]: (
    input: ParsedInputOf<List[Name]>,
    context: CallContext<ProgressOf<List[Name]>>,
  ) => Promise<OutputOf<List[Name]>>;
};

/** Runs a call's work in one transaction on the current database. */
export type Access = <Result>(call: CallContext, work: Work<Result>) => Promise<Result>;

export const read: Access = async ({ database, signal }, work) => (await database()).read(work, signal);
export const write: Access = async ({ database, signal }, work) => (await database()).write(work, signal);
