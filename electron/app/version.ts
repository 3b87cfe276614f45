export interface Version {
  version: string;
  commit: string;
  /** The day of the commit. */
  date: string;
}

/** Filled in by the build. */
declare const __TAGWELL_BUILD__: Version | undefined;

export const VERSION: Version =
  typeof __TAGWELL_BUILD__ === 'undefined'
    ? { version: '0.0.0', commit: 'unbuilt', date: 'unknown' }
    : __TAGWELL_BUILD__;
