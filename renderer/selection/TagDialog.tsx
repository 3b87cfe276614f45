import { type ReactNode, useState } from 'react';
import type { Scope } from '../../shared/operations';
import type { Field, Table } from '../../shared/tables';
import { listed, plural, quoted } from '../../shared/wording';
import { BLANK_DRAFT, type Draft, withTag } from '../cells/draft';
import { ValueEditor } from '../cells/ValueEditor';
import { closeDialog } from '../session/dialogs';
import { addTagField, applyOperation } from '../session/operations';
import { whyLocked } from '../session/rows';
import { editsSent } from '../session/save-cells';
import { refOf, useTables } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, Dialog, FailureNote, Select, showNotice, TextField, useAction } from '../ui';

/** In the list of fields. No field can have this name. */
const NEW_FIELD = '';

/** The field that each table was last tagged in, by the table's label. */
const lastUsed = new Map<string, string>();

export function taggableFields(table: Table): Field[] {
  return table.fields.filter((field) => field.isTagField && whyLocked(table, field) === null);
}

function startingField(table: Table): string {
  const fields = taggableFields(table);
  const last = fields.find(({ name }) => name === lastUsed.get(table.label));
  return (last ?? fields.find(({ name }) => /tag/i.test(name)) ?? fields[0])?.name ?? NEW_FIELD;
}

function freeName({ fields }: Table): string {
  return ['tags', 'my_tags'].find((name) => !fields.some((field) => field.name === name)) ?? '';
}

/** What an editor needs to know of a field of tags that is not there yet. */
function fieldToBe(name: string): Field {
  const type = { type: 'text[]', sqlType: 'text[]', baseType: 'text[]', isTagField: true } as const;
  return {
    id: null,
    name,
    ...type,
    nullable: true,
    defaultSql: null,
    generated: false,
    isKey: false,
    isAdded: true,
    sources: [],
  };
}

/** Adds tags to some rows or takes them off. Typing a tag and Enter is all that it takes. */
export function TagDialog({ table, scope }: { table: Table; scope: Scope }): ReactNode {
  const fields = taggableFields(table);
  const [chosen, setChosen] = useState(() => startingField(table));
  const [newName, setNewName] = useState(() => freeName(table));
  const [draft, setDraft] = useState(BLANK_DRAFT);
  const { run, pending, failure } = useAction();
  const found = useCall('search.count', 'search' in scope ? { table: refOf(table), search: scope.search } : null).data;
  const count = 'keys' in scope ? scope.keys.length : found;
  const field = fields.find(({ name }) => name === chosen);
  const tagsOf = (given: Draft): string[] => withTag(given, given.text.trim()).tags.filter((tag) => tag !== null);

  async function makeField(): Promise<string> {
    await addTagField(newName);
    const isNew = ({ name }: Field): boolean => !table.fields.some((old) => old.name === name);
    const name = useTables.getState().current?.fields.find(isNew)?.name ?? newName;
    // If the tagging now fails, the next attempt must not make the field again.
    setChosen(name);
    return name;
  }
  async function apply(kind: 'add-tags' | 'remove-tags', tags: string[]): Promise<void> {
    if (tags.length === 0) return;
    await editsSent();
    const name = field?.name ?? (await makeField());
    const entry = await applyOperation({ kind, field: name, tags }, scope);
    lastUsed.set(table.label, name);
    closeDialog();
    showNotice(describeOutcome(kind, tags, name, entry?.rowCount ?? 0));
  }
  const add = (given: Draft): Promise<void> => run(() => apply('add-tags', tagsOf(given)));

  const isBlank = tagsOf(draft).length === 0;
  const footer = (
    <>
      {field && (
        <Button isDisabled={isBlank} onPress={() => run(() => apply('remove-tags', tagsOf(draft)))}>
          Take off
        </Button>
      )}
      <span className="spacer" />
      <Button onPress={closeDialog}>Cancel</Button>
      <Button type="submit" variant="primary" isPending={pending} isDisabled={isBlank}>
        {field ? 'Tag' : 'Add the field and tag'}
      </Button>
    </>
  );
  const options = [
    ...fields.map(({ name }) => ({ value: name, label: name })),
    ...(table.own ? [{ value: NEW_FIELD, label: 'A new field…' }] : []),
  ];
  return (
    <Dialog
      title={`Tag ${count === undefined ? 'rows' : plural(count, 'row')}`}
      subtitle={describeScope(scope)}
      onClose={closeDialog}
      onSubmit={() => add(draft)}
      footer={footer}
    >
      <ValueEditor
        field={field ?? fieldToBe(newName)}
        label="Tag"
        takeFocus="end"
        draft={draft}
        onChange={setDraft}
        onEnter={(given) => {
          setDraft(given);
          void add(given);
        }}
      />
      {fields.length > 0 && <Select label="In the field" options={options} value={chosen} onChange={setChosen} />}
      {!field && (
        <TextField
          label="Name of the new field"
          description={fields.length === 0 && `${table.label} has no field of tags yet, so Tagwell adds this one.`}
          value={newName}
          onChange={setNewName}
        />
      )}
      <FailureNote failure={failure} />
    </Dialog>
  );
}

function describeScope(scope: Scope): string {
  if ('keys' in scope) return 'The rows that you chose.';
  const { query, inText } = scope.search;
  if (inText) return 'The rows of this search.';
  return query === '' ? 'Every row of the table.' : `The rows found by ${quoted(query)}.`;
}

function describeOutcome(kind: 'add-tags' | 'remove-tags', tags: string[], field: string, rows: number): string {
  const which = listed(tags.map((tag) => quoted(tag)));
  if (rows === 0) return kind === 'add-tags' ? `These rows already have ${which}.` : `None of these rows has ${which}.`;
  return kind === 'add-tags'
    ? `Added ${which} to ${field} in ${plural(rows, 'row')}.`
    : `Took ${which} off ${field} in ${plural(rows, 'row')}.`;
}
