import type { CallList } from './define';

export const exportCalls = {} satisfies CallList;
