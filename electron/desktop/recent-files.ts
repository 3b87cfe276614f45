import { app } from 'electron';
import type { Memory } from './memory';

const MOST_KEPT = 10;

export interface RecentFiles {
  add(paths: string[]): void;
  clear(): void;
}

/** Keeps the list for the menu, and the system's own list. `onChange` follows each change. */
export function recentFiles(memory: Memory, onChange: () => void): RecentFiles {
  const set = (paths: string[]): void => {
    memory.update({ recentFiles: paths });
    onChange();
  };
  return {
    add(paths) {
      for (const path of paths.slice(0, MOST_KEPT)) app.addRecentDocument(path);
      set([...new Set([...paths, ...memory.read().recentFiles])].slice(0, MOST_KEPT));
    },
    clear() {
      app.clearRecentDocuments();
      set([]);
    },
  };
}
