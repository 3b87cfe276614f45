import type { DefineCommand } from './command';
import { replayCommand } from './replay';

export const redoCommand: DefineCommand = replayCommand('redo', 'make the change that was last undone again');
