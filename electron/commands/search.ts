import type { DefineCommand } from './command';

export const searchCommand: DefineCommand = () => {};
