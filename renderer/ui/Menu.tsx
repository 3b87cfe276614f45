import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Menu as AriaMenu, MenuItem, MenuTrigger, Popover, type PopoverProps, Separator } from 'react-aria-components';
import { classes } from './classes';
import { runAndReport } from './Toasts';

interface MenuAction {
  label: string;
  /** A failure, thrown or rejected, is shown to the user. */
  onAction: () => unknown;
  /** A shortcut or a count, shown at the right. */
  hint?: string;
  isChecked?: boolean;
  isDisabled?: boolean;
  /** Why it is disabled, as a sentence. It is shown under the entry, once for a run of entries that share it. */
  reason?: string;
  isDanger?: boolean;
}

/** `false` is left out, so an entry can be written as `condition && { … }`. */
export type MenuEntry = MenuAction | 'separator' | false;

/** More would not fit under a column's header in a window 720 pixels high. */
const MOST_IN_ONE_COLUMN = 19;

interface MenuProps {
  /** A function is asked when the menu opens. */
  entries: MenuEntry[] | (() => MenuEntry[]);
  placement?: PopoverProps['placement'];
  /** The `Button` that opens the menu. */
  children: ReactNode;
}

export function Menu({ entries, placement = 'bottom start', children }: MenuProps): ReactNode {
  return (
    <MenuTrigger>
      {children}
      <Popover className="popover" placement={placement} offset={4}>
        <MenuList entries={entries} />
      </Popover>
    </MenuTrigger>
  );
}

/** The entries alone, for a menu that no button opens. */
export function MenuList(props: { entries: MenuProps['entries']; label?: string; onClose?: () => void }): ReactNode {
  const { entries, label, onClose } = props;
  const alone = onClose && { onClose, autoFocus: 'first' as const };
  const shown = tidy(typeof entries === 'function' ? entries() : entries);
  const reasonAt = (place: number): string | undefined => {
    const entry = shown[place]?.[1];
    return typeof entry === 'object' && entry.isDisabled ? entry.reason : undefined;
  };
  const split = shown.length > MOST_IN_ONE_COLUMN ? middleSeparator(shown.map(([, entry]) => entry)) : undefined;
  return (
    <AriaMenu
      className={classes('menu', split !== undefined && 'two-columns')}
      shouldFocusWrap
      aria-label={label}
      {...alone}
    >
      {shown.map(([id, entry], place) => {
        if (entry === 'separator') return <Separator key={id} className={classes(place === split && 'column-break')} />;
        const reason = reasonAt(place) === reasonAt(place + 1) ? undefined : reasonAt(place);
        return <Item key={id} id={id} action={{ ...entry, reason }} />;
      })}
    </AriaMenu>
  );
}

function middleSeparator(entries: MenuEntry[]): number | undefined {
  const places = entries.flatMap((entry, place) => (entry === 'separator' ? [place] : []));
  const distance = (place: number): number => Math.abs(place - entries.length / 2);
  return places.sort((a, b) => distance(a) - distance(b))[0];
}

export function actionsOf(entries: MenuEntry[]): MenuAction[] {
  return entries.filter((entry) => typeof entry === 'object');
}

/** Numbers the entries, and drops each separator that has nothing to separate. */
function tidy(entries: MenuEntry[]): [number, MenuAction | 'separator'][] {
  const present = entries.filter((entry) => entry !== false);
  const isAction = (entry: MenuEntry | undefined): boolean => typeof entry === 'object';
  return [...present.entries()].filter(
    ([index, entry]) => isAction(entry) || (isAction(present[index + 1]) && present.slice(0, index).some(isAction)),
  );
}

function Item({ id, action }: { id: number; action: MenuAction }): ReactNode {
  return (
    <MenuItem
      id={id}
      className={classes('menu-item', action.isDanger && 'danger')}
      textValue={action.label}
      isDisabled={action.isDisabled}
      onAction={() => runAndReport(action.onAction)}
    >
      <span className="truncate">{action.label}</span>
      {action.hint && <span className="menu-hint">{action.hint}</span>}
      {action.isChecked && (
        <span className="menu-hint row">
          <Check size={14} role="img" aria-label="on" />
        </span>
      )}
      {action.reason && <span className="menu-reason">{action.reason}</span>}
    </MenuItem>
  );
}
