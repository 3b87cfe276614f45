import { X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { TagCount } from '../../shared/search';
import { formatCount } from '../../shared/wording';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { IconButton, Tag } from '../ui';
import { withTag } from './draft';
import { type BoxProps, TextArea } from './TextBox';

const NONE = -1;

/** Chips, and a box that completes the next one from the tags that the field already has. */
export function TagsBox({ field, draft, onChange, onEnter = onChange, attributes }: BoxProps): ReactNode {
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
    else if (key === 'Enter' && typed !== '') onEnter(withTag(draft, suggestions[active]?.tag ?? typed));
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
        {[...draft.tags.entries()].map(([place, tag]) =>
          field.isTagField ? (
            <Tag key={place} onRemove={() => remove(place)}>
              {tag ?? '(unknown)'}
            </Tag>
          ) : (
            <ListItem
              key={place}
              name={`item ${place + 1} of ${field.name}`}
              text={tag}
              onChange={(text) => onChange({ ...draft, tags: draft.tags.with(place, text) })}
              onRemove={() => remove(place)}
            />
          ),
        )}
        <input
          {...attributes}
          type="text"
          role="combobox"
          aria-autocomplete="list"
          aria-expanded={suggestions.length > 0}
          aria-controls={listId}
          aria-activedescendant={active === NONE ? undefined : `${listId}-${active}`}
          placeholder={field.isTagField ? 'Add a tag' : 'Add an item'}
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

interface ListItemProps {
  name: string;
  text: string | null;
  onChange: (text: string) => void;
  onRemove: () => void;
}

/** A list that does not count as tags may hold paragraphs, which must be readable and editable in full. */
function ListItem({ name, text, onChange, onRemove }: ListItemProps): ReactNode {
  return (
    <div className="list-entry">
      <TextArea
        aria-label={name}
        placeholder={text === null ? 'unknown' : 'empty text'}
        text={text ?? ''}
        onText={onChange}
      />
      <IconButton icon={X} label={`Remove ${name}`} onPress={onRemove} />
    </div>
  );
}

function useSuggestions(field: string, prefix: string): TagCount[] {
  const table = useTables((state) => state.current);
  const isWanted = prefix !== '' && table?.fields.some(({ name }) => name === field);
  return useCall('search.tags', table && isWanted ? { table: refOf(table), field, prefix, limit: 6 } : null).data ?? [];
}
