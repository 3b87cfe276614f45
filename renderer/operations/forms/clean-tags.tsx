import type { ReactNode } from 'react';
import type { Operation, TagMerge } from '../../../shared/operations';
import { BLANK_DRAFT, type Draft, withTag } from '../../cells/draft';
import { ValueEditor } from '../../cells/ValueEditor';
import { SegmentedControl, TextField } from '../../ui';
import { defineForm, type FormContext, type InputsProps, isEditable, type OperationForm } from '../dialog/form';
import { SuggestedGroups } from '../tags/SuggestedGroups';
import { TagPicker } from '../tags/TagPicker';

const MODES = [
  { value: 'suggested', label: 'Suggestions' },
  { value: 'merge', label: 'Rename or merge' },
  { value: 'remove', label: 'Remove' },
  { value: 'add', label: 'Add' },
] as const;

interface Settings {
  mode: (typeof MODES)[number]['value'];
  /** The suggested groups that are ticked, by their commonest tag. */
  merges: ReadonlyMap<string, TagMerge>;
  picked: string[];
  /** Null until it is typed. The first picked tag serves meanwhile. */
  into: string | null;
  added: Draft;
}

function tagsToAdd({ added }: Settings): string[] {
  return withTag(added, added.text.trim()).tags.filter((tag) => tag !== null);
}

function operation(settings: Settings, { field: { name: field } }: FormContext): Operation | string {
  const { mode, merges, picked, into } = settings;
  if (mode === 'add') {
    const tags = tagsToAdd(settings);
    return tags.length > 0 ? { kind: 'add-tags', field, tags } : 'Enter a tag to see what would change.';
  }
  if (mode === 'suggested') {
    return merges.size > 0 ? { kind: 'merge-tags', field, merges: [...merges.values()] } : 'Tick the groups to merge.';
  }
  const [first] = picked;
  if (first === undefined) return 'Tick one tag or several.';
  if (mode === 'remove') return { kind: 'remove-tags', field, tags: picked };
  const name = into?.trim() ?? first;
  return name === '' ? 'Enter the new name.' : { kind: 'merge-tags', field, merges: [{ tags: picked, into: name }] };
}

function Inputs({ table, field, settings, onChange }: InputsProps<Settings>): ReactNode {
  const { mode, merges, picked, into, added } = settings;
  const place = { table, field: field.name };
  return (
    <>
      <SegmentedControl label="What to do" options={MODES} value={mode} onChange={(mode) => onChange({ mode })} />
      {mode === 'suggested' && (
        <SuggestedGroups {...place} merges={merges} onChange={(merges) => onChange({ merges })} />
      )}
      {(mode === 'merge' || mode === 'remove') && (
        <TagPicker {...place} picked={picked} onChange={(picked) => onChange({ picked })} />
      )}
      {mode === 'merge' && (
        <TextField label="New name" value={into ?? picked[0] ?? ''} onChange={(into) => onChange({ into })} />
      )}
      {mode === 'add' && (
        <ValueEditor field={field} label="Tags to add" draft={added} onChange={(added) => onChange({ added })} />
      )}
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'fix.clean-tags',
  title: 'Clean tags',
  explanation: 'Each change is one step in the history.',
  menu: 'fix',
  position: 90,
  rule: 'offered',
  suits: (field) => isEditable(field) && field.type === 'text[]',
  rows: ({ mode }) => (mode === 'add' || mode === 'remove' ? 'narrowest' : 'all'),
  start: ({ earlier }) => ({
    mode: earlier?.mode ?? 'suggested',
    merges: new Map(),
    picked: [],
    into: null,
    added: BLANK_DRAFT,
  }),
  Inputs,
  operation,
  rounds: { hasChoices: (settings) => settings.merges.size + settings.picked.length + tagsToAdd(settings).length > 0 },
});
