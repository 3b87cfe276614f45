import type { KeyboardEvent, ReactNode } from 'react';
import { Tag } from '../ui';
import { withTag } from './draft';
import type { BoxProps } from './TextBox';

export function TagsBox({ draft, onChange, attributes }: BoxProps): ReactNode {
  const remove = (place: number): void => onChange({ ...draft, tags: draft.tags.toSpliced(place, 1) });
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Backspace' && draft.text === '') remove(-1);
    if (event.key !== 'Enter' || draft.text.trim() === '') return;
    event.preventDefault();
    onChange(withTag(draft, draft.text.trim()));
  }
  return (
    <div className="input tags-box">
      {[...draft.tags.entries()].map(([place, tag]) => (
        <Tag key={place} onRemove={() => remove(place)}>
          {tag ?? 'unknown'}
        </Tag>
      ))}
      <input
        {...attributes}
        type="text"
        placeholder="Add a tag"
        value={draft.text}
        onChange={(event) => onChange({ ...draft, text: event.target.value })}
        onKeyDown={onKeyDown}
      />
    </div>
  );
}
