import type { CallList } from './define';

export const connectionCalls = {} satisfies CallList;

export type ConnectionEvents = Record<never, never>;
