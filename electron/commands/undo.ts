import type { DefineCommand } from './command';
import { replayCommand } from './replay';

export const undoCommand: DefineCommand = replayCommand('undo', "take back a table's latest change");
