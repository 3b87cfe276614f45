import { type ReactNode, useRef } from 'react';
import { Popover } from 'react-aria-components';
import { create } from 'zustand';
import { contributed } from '../../session/features';
import { type CellPosition, chooseField } from '../../session/grid';
import { useResults } from '../../session/results';
import { giveFocusBack, type MenuEntry, MenuList } from '../../ui';
import { columnFields, focusCell, focusHeader } from '../cursor/handle';
import { cellEntries } from './entries';

interface OpenMenu {
  label: string;
  entries: MenuEntry[];
  at: { left: number; top: number };
  refocus: () => void;
}

const useMenu = create<{ menu: OpenMenu | null }>(() => ({ menu: null }));

export function openColumnMenu(column: number, header: Element): void {
  const table = useResults.getState().shown?.table;
  const field = columnFields()[column];
  if (!table || !field) return;
  chooseField(field.name);
  const { left, bottom } = header.getBoundingClientRect();
  const refocus = (): void => focusHeader(Math.min(column, columnFields().length - 1));
  const entries = contributed('columnMenu').flatMap((menu): MenuEntry[] => [...menu(table, field), 'separator']);
  useMenu.setState({ menu: { label: field.name, entries, at: { left, top: bottom }, refocus } });
}

export function openCellMenu(position: CellPosition, at: OpenMenu['at']): void {
  const table = useResults.getState().shown?.table;
  if (!table) return;
  useMenu.setState({
    menu: { label: 'Cell', entries: cellEntries(table, position), at, refocus: () => focusCell(position) },
  });
}

/** The one menu of the grid. Headers and cells come and go with the scrolling, so none of them can hold it. */
export function GridMenu(): ReactNode {
  const menu = useMenu((state) => state.menu);
  const anchor = useRef<HTMLDivElement>(null);
  if (!menu) return null;
  function close(): void {
    useMenu.setState({ menu: null });
    if (menu) giveFocusBack(menu.refocus);
  }
  return (
    <>
      <div ref={anchor} style={{ position: 'fixed', ...menu.at }} />
      <Popover
        className="popover"
        aria-label={menu.label}
        triggerRef={anchor}
        placement="bottom start"
        offset={2}
        isOpen
        onOpenChange={close}
      >
        <MenuList label={menu.label} entries={menu.entries} onClose={close} />
      </Popover>
    </>
  );
}
