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
  isDanger?: boolean;
}

/** `false` is left out, so an entry can be written as `condition && { … }`. */
export type MenuEntry = MenuAction | 'separator' | false;

interface MenuProps {
  entries: MenuEntry[];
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
export function MenuList(props: { entries: MenuEntry[]; label?: string; onClose?: () => void }): ReactNode {
  const { entries, label, onClose } = props;
  const alone = onClose && { onClose, 'aria-label': label, autoFocus: 'first' as const };
  return (
    <AriaMenu className="menu" shouldFocusWrap {...alone}>
      {tidy(entries).map(([id, entry]) =>
        entry === 'separator' ? <Separator key={id} /> : <Item key={id} id={id} action={entry} />,
      )}
    </AriaMenu>
  );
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
    </MenuItem>
  );
}
