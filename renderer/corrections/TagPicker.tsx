import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import { refOf } from '../tables/store';
import { Checkbox, FailureNote, Spinner, Tag, TextField, useCall } from '../ui';

interface TagPickerProps {
  table: Table;
  field: string;
  picked: string[];
  onChange: (picked: string[]) => void;
}

const MOST_LISTED = 100;

/** Finds a field's tags by their start, and keeps the ticked ones in view while others are looked for. */
export function TagPicker({ table, field, picked, onChange }: TagPickerProps): ReactNode {
  const [prefix, setPrefix] = useState('');
  const { data, failure, reload } = useCall('search.tags', { table: refOf(table), field, prefix, limit: MOST_LISTED });
  const unpick = (tag: string): void => onChange(picked.filter((other) => other !== tag));
  return (
    <>
      <div className="row picked-tags">
        <TextField label="Find a tag" hideLabel placeholder="Find a tag" value={prefix} onChange={setPrefix} />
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
          <li className="muted">{prefix ? 'No tag starts so.' : 'This field has no tags yet.'}</li>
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
