import type { DefineCommand } from './command';

export const undoCommand: DefineCommand = () => {};
