import type { CallList } from './define';

export const desktopCalls = {} satisfies CallList;

export type DesktopEvents = Record<never, never>;
