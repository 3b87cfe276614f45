import type { DefineCommand } from './command';

export const setCommand: DefineCommand = () => {};
