import type { CallList } from './define';

export const correctionCalls = {} satisfies CallList;
