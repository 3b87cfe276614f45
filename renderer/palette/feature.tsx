import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import { flushSync } from 'react-dom';
import { formatCount } from '../../shared/wording';
import { useMenuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { useTables } from '../session/tables';
import { runAndReport, useListCursor, useReturnOfFocus } from '../ui';
import { type Choice, columnChoices, mainChoices } from './choices';
import { bestMatches } from './ranking';
import './palette.css';

const MOST_LISTED = 80;

function Palette({ onClose }: { onClose: () => void }): ReactNode {
  useReturnOfFocus();
  const table = useTables((state) => state.current);
  const [typed, setTyped] = useState('');
  const isBlank = typed.trim() === '';
  const choices = useMemo(
    () => [...mainChoices(), ...(table && !isBlank ? columnChoices(table) : [])],
    [table, isBlank],
  );
  const found = useMemo(() => bestMatches(choices, typed), [choices, typed]);
  const listed = found.slice(0, MOST_LISTED);
  const { active, setActive, idOf, onKeyDown } = useListCursor(listed.length);

  function choose(choice: Choice | undefined): void {
    if (!choice || choice.isDisabled) return;
    flushSync(onClose);
    // After the focus has gone back, so that the command finds the window as the user left it.
    queueMicrotask(() => runAndReport(choice.run));
  }
  function onBoxKeyDown(event: KeyboardEvent): void {
    onKeyDown(event);
    if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
    event.preventDefault();
    choose(listed[active]);
  }
  return (
    <ModalOverlay isOpen isDismissable onOpenChange={onClose} className="backdrop palette-backdrop">
      <Modal className="modal palette">
        <Dialog className="dialog" aria-label="Commands">
          <label className="palette-box row">
            <Search size={16} className="muted" aria-hidden />
            <input
              autoFocus
              role="combobox"
              aria-label="Find a command, table or field"
              aria-expanded={listed.length > 0}
              aria-controls={idOf(-2)}
              aria-activedescendant={active < 0 ? undefined : idOf(active)}
              placeholder="Type a command, a table or a field"
              spellCheck={false}
              value={typed}
              onChange={({ target }) => {
                setTyped(target.value);
                setActive(0);
              }}
              onKeyDown={onBoxKeyDown}
            />
          </label>
          <div id={idOf(-2)} role="listbox" aria-label="Matches" hidden={listed.length === 0}>
            {[...listed.entries()].map(([place, choice]) => (
              <div
                key={place}
                id={idOf(place)}
                role="option"
                tabIndex={-1}
                className="menu-item"
                aria-selected={place === active}
                aria-disabled={choice.isDisabled}
                data-disabled={choice.isDisabled || undefined}
                onMouseDown={(event) => event.preventDefault()}
                onMouseUp={() => choose(choice)}
              >
                <span className="truncate">{choice.label}</span>
                {choice.hint && <span className="menu-hint">{choice.hint}</span>}
                {choice.isDisabled && choice.reason && place === active && (
                  <span className="menu-reason">{choice.reason}</span>
                )}
              </div>
            ))}
          </div>
          <p className="muted" role="status">
            {found.length === 0 && 'No command, table or field has that name.'}
            {found.length > listed.length && `${formatCount(found.length - listed.length)} more. Type on to find one.`}
          </p>
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}

function PaletteOverlay(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useMenuCommand('palette', () => flushSync(() => setOpen(true)));
  return isOpen && <Palette onClose={() => setOpen(false)} />;
}

export const paletteFeature: Feature = { Overlay: PaletteOverlay };
