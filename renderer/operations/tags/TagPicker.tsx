import { type ReactNode, useState } from 'react';
import type { Table } from '../../../shared/tables';
import { formatCount } from '../../../shared/wording';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Checkbox, FailureNote, Spinner, Tag, TextField } from '../../ui';
import { ignoreEnter } from '../dialog/inputs';

interface TagPickerProps {
  table: Table;
  field: string;
  picked: string[];
  onChange: (picked: string[]) => void;
}

/** Finds a field's tags by a part of them, and keeps the ticked ones in view while others are looked for. */
export function TagPicker({ table, field, picked, onChange }: TagPickerProps): ReactNode {
  const [containing, setContaining] = useState('');
  const { data, failure, reload } = useCall('fix.spellings', { table: refOf(table), field, containing });
  const unpick = (tag: string): void => onChange(picked.filter((other) => other !== tag));
  return (
    <>
      <div className="row picked-tags">
        <TextField
          label="Find a tag"
          hideLabel
          placeholder="Find a tag"
          value={containing}
          onChange={setContaining}
          onKeyDown={ignoreEnter}
        />
        {picked.map((tag) => (
          <Tag key={tag} tone="matched" onRemove={() => unpick(tag)}>
            {tag}
          </Tag>
        ))}
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      <ul className="tag-choices picker" aria-label="Tags">
        {!data && !failure && (
          <li>
            <Spinner />
          </li>
        )}
        {data?.length === 0 && (
          <li className="muted">{containing ? 'No tag contains that.' : 'This field has no tags yet.'}</li>
        )}
        {data?.map(({ tag, count }) => (
          <li key={tag}>
            <Checkbox
              isSelected={picked.includes(tag)}
              onChange={(isOn) => (isOn ? onChange([...picked, tag]) : unpick(tag))}
            >
              <Tag>{tag}</Tag> <span className="muted small numeric">{formatCount(count)}</span>
            </Checkbox>
          </li>
        ))}
      </ul>
    </>
  );
}
