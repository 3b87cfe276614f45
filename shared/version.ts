import { version } from '../package.json';

/** Filled in by the build. Absent when the source runs as it is, and null when it was built outside a git checkout. */
declare const __COMMIT__: { hash: string; date: string } | null | undefined;

const commit = typeof __COMMIT__ === 'undefined' ? null : __COMMIT__;

/** `0.1.0 (1a2b3c4, 2026-01-31)`: the release, its commit and that commit's date. */
export const VERSION: string = commit ? `${version} (${commit.hash}, ${commit.date})` : version;
