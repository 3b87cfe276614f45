import type { DefineCommand } from './command';

export const dbCommand: DefineCommand = () => {};
