import type { DefineCommand } from './command';

export const restoreCommand: DefineCommand = () => {};
