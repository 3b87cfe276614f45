import { type ReactNode, useState } from 'react';
import type { TagGroup, TagMerge } from '../../../shared/operations';
import type { Table } from '../../../shared/tables';
import { formatCount, plural, quoted } from '../../../shared/wording';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button, Checkbox, classes, EmptyState, FailureNote, Spinner, Tag, TextField } from '../../ui';

type Merges = ReadonlyMap<string, TagMerge>;

interface SuggestedGroupsProps {
  table: Table;
  field: string;
  merges: Merges;
  onChange: (merges: Merges) => void;
}

const GROUPS_AT_A_TIME = 50;

function wholeMerge({ tags }: TagGroup): TagMerge {
  return { tags: tags.map(({ tag }) => tag), into: tags[0]?.tag.trim() ?? '' };
}

function keyOf({ tags }: TagGroup): string {
  return tags[0]?.tag ?? '';
}

export function SuggestedGroups({ table, field, merges, onChange }: SuggestedGroupsProps): ReactNode {
  const { data, loading, failure, reload } = useCall('fix.tagGroups', { table: refOf(table), field });
  const [limit, setLimit] = useState(GROUPS_AT_A_TIME);
  if (failure) return <FailureNote failure={failure} onRetry={reload} />;
  if (loading || !data) {
    return (
      <p className="tag-choices waiting">
        <Spinner /> Looking for tags that are alike…
      </p>
    );
  }
  if (data.total === 0) {
    return (
      <EmptyState title="No two tags look alike">None differ only by case, spacing, punctuation or a typo.</EmptyState>
    );
  }
  function setMerge(group: TagGroup, merge: TagMerge | null): void {
    const changed = new Map(merges);
    if (merge && merge.tags.length > 0) changed.set(keyOf(group), merge);
    else changed.delete(keyOf(group));
    onChange(changed);
  }
  const sure = data.groups.filter(({ likeness }) => likeness === 'spelling');
  const tickSure = (): void =>
    onChange(new Map([...sure.map((group) => [keyOf(group), wholeMerge(group)] as const), ...merges]));
  return (
    <>
      <div className="row">
        <span className="muted spacer">
          {plural(data.total, 'group')}
          {data.total > data.groups.length && `, of which these are the first ${formatCount(data.groups.length)}`}
        </span>
        {sure.length > 0 && (
          <Button variant="link" onPress={tickSure}>
            Tick all but the possible typos
          </Button>
        )}
      </div>
      <ul className="tag-choices" aria-label="Groups of similar tags">
        {data.groups.slice(0, limit).map((group) => (
          <Group
            key={keyOf(group)}
            group={group}
            merge={merges.get(keyOf(group))}
            onChange={(merge) => setMerge(group, merge)}
          />
        ))}
        {data.groups.length > limit && (
          <li>
            <Button variant="link" onPress={() => setLimit(limit + GROUPS_AT_A_TIME)}>
              Show more
            </Button>
          </li>
        )}
      </ul>
    </>
  );
}

interface GroupProps {
  group: TagGroup;
  merge: TagMerge | undefined;
  onChange: (merge: TagMerge | null) => void;
}

function Group({ group, merge, onChange }: GroupProps): ReactNode {
  const { tags, into } = merge ?? wholeMerge(group);
  const toggle = (tag: string): void =>
    onChange({ into, tags: tags.includes(tag) ? tags.filter((other) => other !== tag) : [...tags, tag] });
  const name = quoted(keyOf(group));
  return (
    <li className={classes('tag-group', merge && 'ticked')}>
      <Checkbox
        aria-label={`Merge the tags like ${name}`}
        isSelected={merge !== undefined}
        onChange={(isOn) => onChange(isOn ? wholeMerge(group) : null)}
      />
      <span className="spellings">
        {group.tags.map(({ tag, count }) => (
          <span key={tag}>
            <Tag
              tone={tags.includes(tag) ? undefined : 'excluded'}
              title={tags.includes(tag) ? 'Leave this spelling out' : 'Merge this spelling too'}
              onClick={() => toggle(tag)}
            >
              {tag}
            </Tag>
            <span className="muted small numeric">{formatCount(count)}</span>
          </span>
        ))}
        {group.likeness === 'typo' && <em className="muted small">possible typo</em>}
      </span>
      <TextField
        label={`New name for the tags like ${name}`}
        hideLabel
        value={into}
        onChange={(typed) => onChange({ tags, into: typed })}
      />
    </li>
  );
}
