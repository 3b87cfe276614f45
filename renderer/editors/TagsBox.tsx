import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { TagCount } from '../../shared/search';
import { formatCount } from '../../shared/wording';
import { refOf, useTables } from '../tables/store';
import { Tag, useCall } from '../ui';
import { withTag } from './draft';
import type { BoxProps } from './TextBox';

const NONE = -1;

/** Chips, and a box that completes the next one from the tags that the field already has. */
export function TagsBox({ field, draft, onChange, attributes }: BoxProps): ReactNode {
  const typed = draft.text.trim();
  const suggestions = useSuggestions(field.name, typed).filter(({ tag }) => !draft.tags.includes(tag));
  const [marked, setMarked] = useState<string>();
  const active = suggestions.findIndex(({ tag }) => tag === marked);
  const listId = `${attributes.id}-tags`;
  const remove = (place: number): void => onChange({ ...draft, tags: draft.tags.toSpliced(place, 1) });
  const add = (tag: string): void => onChange(withTag(draft, tag));

  function onKeyDown(event: KeyboardEvent): void {
    const { key } = event;
    if (event.nativeEvent.isComposing) return;
    if (key === 'Backspace' && draft.text === '' && !event.repeat) remove(-1);
    else if (key === 'Enter' && typed !== '') add(suggestions[active]?.tag ?? typed);
    else if (key === 'ArrowDown') setMarked(suggestions[active + 1]?.tag);
    else if (key === 'ArrowUp') setMarked((active === NONE ? suggestions.at(-1) : suggestions[active - 1])?.tag);
    else return;
    event.preventDefault();
  }
  function type(text: string): void {
    setMarked(undefined);
    onChange({ ...draft, text });
  }
  return (
    <>
      <div className="input tags-box">
        {[...draft.tags.entries()].map(([place, tag]) => (
          <Tag key={place} onRemove={() => remove(place)}>
            {tag ?? '(unknown)'}
          </Tag>
        ))}
        <input
          {...attributes}
          type="text"
          role="combobox"
          aria-autocomplete="list"
          aria-expanded={suggestions.length > 0}
          aria-controls={listId}
          aria-activedescendant={active === NONE ? undefined : `${listId}-${active}`}
          placeholder="Add a tag"
          spellCheck={false}
          value={draft.text}
          onChange={(event) => type(event.target.value)}
          onKeyDown={onKeyDown}
        />
      </div>
      <div id={listId} role="listbox" aria-label="Known tags" hidden={suggestions.length === 0}>
        {suggestions.map(({ tag, count }, place) => (
          <div
            key={tag}
            id={`${listId}-${place}`}
            role="option"
            tabIndex={-1}
            aria-selected={place === active}
            className="menu-item"
            onMouseDown={(event) => {
              // The typing goes on in the box.
              event.preventDefault();
              add(tag);
            }}
          >
            <span className="truncate">{tag}</span>
            <span className="menu-hint numeric">{formatCount(count)}</span>
          </div>
        ))}
      </div>
    </>
  );
}

function useSuggestions(field: string, prefix: string): TagCount[] {
  const table = useTables((state) => state.current);
  return (
    useCall('search.tags', table && prefix !== '' ? { table: refOf(table), field, prefix, limit: 6 } : null).data ?? []
  );
}
