import { useEffect, useEffectEvent } from 'react';
import { TagwellError } from '../../shared/errors';
import { commandForKeys, keysOfPress, MENU_COMMANDS, type MenuCommand } from '../../shared/shortcuts';
import type { Table } from '../../shared/tables';
import { onEvent } from '../api';
import { IS_MAC, type MenuEntry, runAndReport, writeKeys } from '../ui';
import { type Command, type CommandTarget, contributed } from './features';
import { useTables } from './tables';

/** Any other command would act on what the user cannot see behind a dialog, or open a second one beneath it. */
const OVER_DIALOGS: ReadonlySet<string> = new Set(['import', 'import-folder', 'about', 'shortcuts']);

const ofComponents = new Set<Command>();

/** A command of the native menu, which gives it its label and its keys. */
export function menuCommand(id: MenuCommand, run: () => unknown): Command {
  return { id, ...MENU_COMMANDS[id], run: () => run() };
}

/** Offers a command of the native menu while the component is mounted, for a handler that needs its state. */
export function useMenuCommand(id: MenuCommand, handler: () => unknown): void {
  const run = useEffectEvent(handler);
  useEffect(() => {
    const command = menuCommand(id, () => run());
    ofComponents.add(command);
    return () => void ofComponents.delete(command);
  }, [id]);
}

/** Commands that write to the table. Where that cannot be done they are disabled, and say why. */
export function whenWritable({ readOnlyReason: reason }: Table, commands: Command[]): Command[] {
  return reason === null ? commands : commands.map((command) => ({ ...command, isDisabled: true, reason }));
}

function commandsByFeature(): Command[][] {
  const table = useTables.getState().current;
  return [
    ...(table ? contributed('tableCommands').map((commands) => commands(table)) : []),
    [...ofComponents],
    ...contributed('commands').map((commands) => commands()),
  ];
}

/** Every command, as things stand now. */
export function allCommands(): Command[] {
  return commandsByFeature().flat();
}

function findCommand(id: string): Command | undefined {
  return allCommands().find((command) => command.id === id);
}

/** Runs any feature's command. One that is disabled says why, if it has a reason. */
export function runCommand(id: string, target: CommandTarget = {}): Promise<void> {
  return runAndReport(() => {
    const command = findCommand(id);
    if (command?.isDisabled && command.reason)
      throw new TagwellError('refused', command.reason, 'Nothing was changed.');
    return command?.isDisabled ? undefined : command?.run(target);
  });
}

/** The commands that asked to be in one of the toolbar's menus. */
export function entriesOfMenu(menu: NonNullable<Command['menu']>): MenuEntry[] {
  const entryOf = ({ id, label, keys, isDisabled, reason }: Command): MenuEntry => ({
    label,
    hint: keys && writeKeys(keys),
    isDisabled,
    reason,
    onAction: () => runCommand(id),
  });
  return commandsByFeature().flatMap((commands) => [
    ...commands.filter((command) => command.menu === menu).map(entryOf),
    'separator' as const,
  ]);
}

/** Passes the native menu's and the keyboard's commands on to the features. Returns the function that stops it. */
export function listenForCommands(): () => void {
  const onKeyDown = (event: KeyboardEvent): void => {
    const keys = keysOfPress(event, IS_MAC);
    const id = keys && (commandForKeys(event, IS_MAC) ?? allCommands().find((command) => command.keys === keys)?.id);
    if (!id) return;
    event.preventDefault();
    dispatch(id);
  };
  const stopMenu = onEvent('desktop.menu', dispatch);
  // Capturing, because controls stop the keys that they see.
  window.addEventListener('keydown', onKeyDown, true);
  return () => {
    stopMenu();
    window.removeEventListener('keydown', onKeyDown, true);
  };
}

function dispatch(id: string): void {
  const focused = document.activeElement;
  if ((id === 'undo' || id === 'redo') && focused?.matches(':read-write')) replayTyping(focused, id);
  else if (OVER_DIALOGS.has(id) || !document.querySelector('.backdrop, .cell-card')) void runCommand(id);
}

/** The JSON editor keeps its own history, and is told by this event. In a plain box the browser keeps it. */
function replayTyping(box: Element, direction: 'undo' | 'redo'): void {
  const inputType = direction === 'undo' ? 'historyUndo' : 'historyRedo';
  if (box.matches('input, textarea')) document.execCommand(direction);
  else box.dispatchEvent(new InputEvent('beforeinput', { inputType, bubbles: true, cancelable: true }));
}
