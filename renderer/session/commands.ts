import { useEffect, useEffectEvent } from 'react';
import { commandForKeys, type MenuCommand } from '../../shared/shortcuts';
import { onEvent } from '../api';

export const IS_MAC: boolean = navigator.userAgent.includes('Macintosh');

/** Any other command would act on what the user cannot see behind a dialog, or open a second one beneath it. */
const OVER_DIALOGS: ReadonlySet<MenuCommand> = new Set(['import', 'import-folder', 'about', 'shortcuts']);

const commands = new EventTarget();

/** Runs `handler` for a command of the native menu or its shortcut, while the component is mounted. */
export function useMenuCommand(name: MenuCommand, handler: () => unknown): void {
  const run = useEffectEvent(handler);
  useEffect(() => {
    const listener = (): void => void run();
    commands.addEventListener(name, listener);
    return () => commands.removeEventListener(name, listener);
  }, [name]);
}

/** Passes the menu's and the keyboard's commands on to their handlers. Returns the function that stops it. */
export function listenForCommands(): () => void {
  const onKeyDown = (event: KeyboardEvent): void => {
    const name = commandForKeys(event, IS_MAC);
    if (!name) return;
    event.preventDefault();
    dispatch(name);
  };
  const stopMenu = onEvent('desktop.menu', dispatch);
  // Capturing, because controls stop the keys that they see.
  window.addEventListener('keydown', onKeyDown, true);
  return () => {
    stopMenu();
    window.removeEventListener('keydown', onKeyDown, true);
  };
}

function dispatch(name: MenuCommand): void {
  const focused = document.activeElement;
  if ((name === 'undo' || name === 'redo') && focused?.matches(':read-write')) document.execCommand(name);
  else if (OVER_DIALOGS.has(name) || !document.querySelector('.backdrop, .cell-card')) {
    commands.dispatchEvent(new Event(name));
  }
}
