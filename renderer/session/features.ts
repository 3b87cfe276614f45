import type { ComponentType } from 'react';
import type { Row } from '../../shared/rows';
import type { Field, Table } from '../../shared/tables';
import type { MenuEntry } from '../ui';

/** What a command is run on, where that is more than the current table. */
export interface CommandTarget {
  field?: string;
  /** The keys that lead to a value inside a JSON field, without the positions in lists. */
  path?: string[];
}

/** Something that the user can ask for by name. The palette lists every command. */
export interface Command {
  /** By this, other features can run it without importing its owner. */
  id: string;
  label: string;
  /** In Electron's accelerator spelling, starting with `CmdOrCtrl+`. */
  keys?: string;
  /** The toolbar's menu that lists it. */
  menu?: 'fix' | 'fields';
  /** Only other features run it, so the palette leaves it out. */
  isInternal?: boolean;
  isDisabled?: boolean;
  /** Why it is disabled, as a sentence. */
  reason?: string;
  /** A failure, thrown or rejected, is shown to the user. */
  run: (target: CommandTarget) => unknown;
}

/** All that a feature adds to the window. Each folder exports one from its `feature.tsx`, and the shell lists them. */
export interface Feature {
  /** Those that need no table. */
  commands?: () => Command[];
  /** Those that act on the current table. */
  tableCommands?: (table: Table) => Command[];
  /** Entries for the menu of a column's header. */
  columnMenu?: (table: Table, field: Field) => MenuEntry[];
  /** Entries for the menu of a cell. */
  cellMenu?: (table: Table, field: Field, row: Row) => MenuEntry[];
  Toolbar?: ComponentType<{ table: Table }>;
  /** Tabs of the side panel. The id of the chosen one is kept in the settings. */
  tabs?: { id: string; label: string; Content: ComponentType<{ table: Table }> }[];
  UnderGrid?: ComponentType<{ table: Table }>;
  /** Mounted once, with or without a table: for listeners, and for dialogs that outlast the current table. */
  Overlay?: ComponentType;
}

let installed: readonly Feature[] = [];

/** The shell calls it once, before the first render. */
export function installFeatures(features: readonly Feature[]): void {
  installed = features;
}

/** One part of every feature that has it, in the shell's order. */
export function contributed<Part extends keyof Feature>(part: Part): NonNullable<Feature[Part]>[] {
  return installed.map((feature) => feature[part]).filter((found) => found !== undefined);
}
