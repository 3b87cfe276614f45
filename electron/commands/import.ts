import type { DefineCommand } from './command';

export const importCommand: DefineCommand = () => {};
