import { z } from 'zod';
import type { Failure } from '../errors';
import type { MenuCommand } from '../shortcuts';
import { tableRefSchema } from '../tables';
import { type CallList, takes } from './define';

/** How a table's columns are arranged, by the names of their fields. */
const columnLayoutSchema = z.object({
  order: z.array(z.string()).catch([]),
  hidden: z.array(z.string()).catch([]),
  pinned: z.array(z.string()).catch([]),
});
export type ColumnLayout = z.output<typeof columnLayoutSchema>;

/** A value that is missing or damaged falls back to its default, and takes no other with it. */
export const preferencesSchema = z.object({
  /** The IANA zone in which times are shown. Null follows the system. */
  zone: z.string().nullable().catch(null),
  /** Pixels, by table and then by field. */
  columnWidths: z.record(z.string(), z.record(z.string(), z.number().positive())).catch({}),
  /** By table. */
  columnLayouts: z.record(z.string(), columnLayoutSchema).catch({}),
  lastTable: tableRefSchema.nullable().catch(null),
  panelTab: z.string().catch('summary'),
  panelOpen: z.boolean().catch(true),
});
export type Preferences = z.output<typeof preferencesSchema>;

export interface About {
  version: string;
  commit: string;
  date: string;
  electron: string;
  /** The folder of the data, settings and logs. */
  home: string;
}

const nothing = z.object({});

export const desktopCalls = {
  'desktop.preferences': takes(nothing).returns<Preferences>(),
  'desktop.setPreferences': takes(preferencesSchema).returns<void>(),
  /** Asks what to import. Empty if the user backs out. */
  'desktop.choosePaths': takes(z.object({ kind: z.enum(['files', 'folder']) })).returns<string[]>(),
  /** The paths that came from the command line, the system or the recent files since the last call. */
  'desktop.takeOpened': takes(nothing).returns<string[]>(),
  /** What went wrong outside any call since the last time. */
  'desktop.takeFailures': takes(nothing).returns<Failure[]>(),
  'desktop.noteRecent': takes(z.object({ paths: z.array(z.string()) })).returns<void>(),
  /** Shows a file in the system's file manager. */
  'desktop.showFile': takes(z.object({ path: z.string() })).returns<void>(),
  'desktop.about': takes(nothing).returns<About>(),
  'desktop.licences': takes(nothing).returns<string>(),
} satisfies CallList;

export interface DesktopEvents {
  'desktop.menu': MenuCommand;
  /** There is something for `desktop.takeOpened`. */
  'desktop.opened': null;
  /** There is something for `desktop.takeFailures`. */
  'desktop.failed': null;
}
