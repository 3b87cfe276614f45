import { type ReactNode, useEffect } from 'react';
import { listenForCommands } from './menu';

/** About and the list of shortcuts. Mounted once. */
export function DesktopDialogs(): ReactNode {
  useEffect(listenForCommands, []);
  return null;
}
