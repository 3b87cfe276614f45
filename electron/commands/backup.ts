import type { DefineCommand } from './command';

export const backupCommand: DefineCommand = () => {};
