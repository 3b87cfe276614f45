import type { DefineCommand } from './command';

export const problemsCommand: DefineCommand = () => {};
