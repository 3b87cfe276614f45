import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { reachablePath } from './raw-paths';

export interface HomePaths {
  home: string;
  logs: string;
  /** The window's preferences. */
  settings: string;
  connections: string;
  /** Saved passwords, as the system keyring encrypted them. */
  passwords: string;
  /** The embedded server's data and passwords. */
  postgres: string;
  /** A copy of the Postgres programs, made only if they cannot run where they are installed. */
  runtime: string;
  /** What a restore replaced. */
  backups: string;
}

/** Where Tagwell keeps things. The window and the command line agree, so they share one database. */
export function homePaths(env: NodeJS.ProcessEnv, platform: NodeJS.Platform = process.platform): HomePaths {
  const home = reachablePath(resolve(env.TAGWELL_HOME || defaultHome(env, platform)));
  return {
    home,
    logs: join(home, 'logs'),
    settings: join(home, 'settings.json'),
    connections: join(home, 'connections.json'),
    passwords: join(home, 'passwords.json'),
    postgres: join(home, 'postgres'),
    runtime: join(home, 'runtime'),
    backups: join(home, 'backups'),
  };
}

export function userFolder(env: NodeJS.ProcessEnv): string {
  return env.HOME || homedir();
}

function defaultHome(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string {
  // Local, not roaming: a live database must not be synchronised between machines.
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'Tagwell');
  if (platform === 'darwin') return join(userFolder(env), 'Library', 'Application Support', 'Tagwell');
  return join(env.XDG_DATA_HOME || join(userFolder(env), '.local', 'share'), 'tagwell');
}
