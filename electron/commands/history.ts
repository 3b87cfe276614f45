import type { DefineCommand } from './command';

export const historyCommand: DefineCommand = () => {};
