import { Pin } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { fold } from '../../shared/query/fold';
import type { Field, Table } from '../../shared/tables';
import { typeLabel } from '../cells/display';
import { arrangedFields, changeLayout, layoutOf, togglePinned } from '../session/columns';
import { usePreferences, useZone } from '../session/preferences';
import { Button, showNotice, useListCursor } from '../ui';

/** Every field of a table, to find, show, hide, pin and move. The arrows choose one, and Tab reaches its controls. */
export function FieldList({ table, onGo }: { table: Table; onGo: (field: Field) => void }): ReactNode {
  const layout = usePreferences((preferences) => layoutOf(table, preferences));
  const zone = useZone();
  const [filter, setFilter] = useState('');
  const fields = arrangedFields(table, layout);
  const spaced = (text: string): string => fold(text).replaceAll('_', ' ').trim();
  const found = fields.filter(({ name }) => spaced(name).includes(spaced(filter)));
  const { active, setActive, idOf, onKeyDown } = useListCursor(found.length);

  function setShown(chosen: Field[], isShown: boolean): void {
    const names = chosen.map(({ name }) => name);
    const hidden = [...layout.hidden.filter((name) => !names.includes(name)), ...(isShown ? [] : names)];
    const last =
      fields.every(({ name }) => hidden.includes(name)) && fields.find(({ name }) => !layout.hidden.includes(name));
    if (last && chosen.length === 1) showNotice('One field must stay in view.');
    changeLayout(table, { hidden: hidden.filter((name) => !last || name !== last.name) });
  }
  /** Swaps the chosen field with its neighbour in the list, unless only one of them is pinned. */
  function move(step: number): void {
    const [field, other] = [found[active], found[active + step]];
    if (!field || !other || layout.pinned.includes(field.name) !== layout.pinned.includes(other.name)) return;
    const order = fields.map((each) => (each === field ? other : each === other ? field : each).name);
    changeLayout(table, { order });
    setActive(active + step);
  }
  function onListKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const { key, altKey, target, currentTarget } = event;
    const box = currentTarget.querySelector('input');
    const field = found[active];
    if (key === 'Enter' && target === box && field) {
      event.preventDefault();
      onGo(field);
    } else if (key === 'ArrowUp' || key === 'ArrowDown') {
      box?.focus();
      if (altKey) move(key === 'ArrowUp' ? -1 : 1);
      else onKeyDown(event);
    }
  }

  const which = filter.trim() === '' ? 'all' : 'these';
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears the keys of the controls inside it
    <div className="field-list" onKeyDown={onListKeyDown}>
      <input
        // biome-ignore lint/a11y/noAutofocus: the menu is opened in order to find a field
        autoFocus
        className="input"
        aria-label="Find a field"
        placeholder="Find a field"
        spellCheck={false}
        value={filter}
        onChange={({ target }) => {
          setFilter(target.value);
          setActive(0);
        }}
      />
      <span className="visually-hidden" role="status">
        {found[active]?.name}
      </span>
      <ul aria-label="Fields">
        {found.map((field, place) => {
          const { name } = field;
          const isShown = !layout.hidden.includes(name);
          const tabIndex = place === active ? 0 : -1;
          return (
            <li
              key={name}
              id={idOf(place)}
              className="menu-item"
              data-focused={place === active || undefined}
              onFocus={() => setActive(place)}
            >
              <input
                type="checkbox"
                aria-label={`Show ${name}`}
                tabIndex={tabIndex}
                checked={isShown}
                onChange={() => setShown([field], !isShown)}
              />
              <button
                type="button"
                className="field-name"
                tabIndex={-1}
                title={`Go to ${name}`}
                onClick={() => onGo(field)}
              >
                <span className="truncate">{name}</span> <span className="small muted">{typeLabel(field, zone)}</span>
              </button>
              <button
                type="button"
                className="field-pin"
                aria-label={`Pin ${name}`}
                aria-pressed={layout.pinned.includes(name)}
                title="Pin to the left"
                tabIndex={tabIndex}
                onClick={() => togglePinned(table, name)}
              >
                <Pin size={14} aria-hidden />
              </button>
            </li>
          );
        })}
        {found.length === 0 && <li className="menu-item muted">No field has that name.</li>}
      </ul>
      <div className="row">
        <Button variant="link" onPress={() => setShown(found, true)}>
          Show {which}
        </Button>
        <Button variant="link" onPress={() => setShown(found, false)}>
          Hide {which}
        </Button>
        <span className="spacer" />
        <span className="small muted">Alt+↑ ↓ moves a field</span>
      </div>
    </div>
  );
}
