import { type ReactNode, useState } from 'react';
import type { Fix, TagMerge } from '../../shared/corrections';
import type { Table } from '../../shared/tables';
import { BLANK_DRAFT, type Draft, withTag } from '../cells/draft';
import { ValueEditor } from '../cells/ValueEditor';
import { tagFields } from '../session/fix-kinds';
import { useGrid } from '../session/grid';
import { SegmentedControl, TextField } from '../ui';
import { FixFrame } from './FixFrame';
import { SuggestedGroups } from './SuggestedGroups';
import { TagPicker } from './TagPicker';
import { useScope } from './useScope';

const MODES = [
  { value: 'suggested', label: 'Suggestions' },
  { value: 'merge', label: 'Rename or merge' },
  { value: 'remove', label: 'Remove' },
  { value: 'add', label: 'Add' },
] as const;
type Mode = (typeof MODES)[number]['value'];

interface Choices {
  /** The suggested groups that are ticked, by their commonest tag. */
  merges: ReadonlyMap<string, TagMerge>;
  picked: string[];
  /** Null until it is typed: the first picked tag stands in. */
  into: string | null;
  added: Draft;
}

const NO_CHOICES: Choices = { merges: new Map(), picked: [], into: null, added: BLANK_DRAFT };

function fixOf(mode: Mode, { merges, picked, into, added }: Choices): Fix | string {
  if (mode === 'add') {
    const tags = withTag(added, added.text.trim()).tags.filter((tag) => tag !== null);
    return tags.length > 0 ? { kind: 'add-tags', tags } : 'Enter a tag to see what would change.';
  }
  if (mode === 'suggested') {
    return merges.size > 0 ? { kind: 'merge-tags', merges: [...merges.values()] } : 'Tick the groups to merge.';
  }
  const [first] = picked;
  if (first === undefined) return 'Tick one tag or several.';
  if (mode === 'remove') return { kind: 'remove-tags', tags: picked };
  const name = into?.trim() ?? first;
  return name === '' ? 'Enter the new name.' : { kind: 'merge-tags', merges: [{ tags: picked, into: name }] };
}

/** It stays open after a change, since tags are cleaned in several rounds. */
export function TagCleaner({ table, ...props }: { table: Table; field: string | null }): ReactNode {
  const [name, setName] = useState(props.field ?? useGrid.getState().chosenField);
  const [mode, setMode] = useState<Mode>('suggested');
  const [choices, setChoices] = useState(NO_CHOICES);
  const scope = useScope(mode === 'add' || mode === 'remove' ? 'narrowest' : 'all');
  const fields = tagFields(table);
  const field = fields.find((each) => each.name === name) ?? fields[0];
  if (!field) return null;
  const choose = (changed: Partial<Choices>): void => setChoices({ ...choices, ...changed });
  const place = { table, field: field.name };
  return (
    <FixFrame
      title="Clean tags"
      subtitle="Each change is one step in the history."
      closeLabel="Close"
      table={table}
      fields={fields}
      field={field}
      onFieldChange={(chosen) => {
        setName(chosen);
        setChoices(NO_CHOICES);
      }}
      scope={scope}
      fix={fixOf(mode, choices)}
      onApplied={() => setChoices(NO_CHOICES)}
    >
      <SegmentedControl label="What to do" options={MODES} value={mode} onChange={setMode} />
      {mode === 'suggested' && (
        <SuggestedGroups {...place} merges={choices.merges} onChange={(merges) => choose({ merges })} />
      )}
      {(mode === 'merge' || mode === 'remove') && (
        <TagPicker {...place} picked={choices.picked} onChange={(picked) => choose({ picked })} />
      )}
      {mode === 'merge' && (
        <TextField
          label="New name"
          value={choices.into ?? choices.picked[0] ?? ''}
          onChange={(into) => choose({ into })}
        />
      )}
      {mode === 'add' && (
        <ValueEditor field={field} label="Tags to add" draft={choices.added} onChange={(added) => choose({ added })} />
      )}
    </FixFrame>
  );
}
