import type { DefineCommand } from './command';

export const openCommand: DefineCommand = () => {};
