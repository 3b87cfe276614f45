import type { DefineCommand } from './command';

export const redoCommand: DefineCommand = () => {};
