import { type ReactNode, useEffect } from 'react';
import { fold } from '../../../shared/query/fold';
import { isSameTable, type Table, type TableRef } from '../../../shared/tables';
import { refOf, useTables } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Checkbox, FailureNote, Select } from '../../ui';
import { defineForm, type InputsProps, isEditable, type OperationForm } from '../dialog/form';
import { fieldOptions } from '../dialog/inputs';

interface Settings {
  otherTable: TableRef | null;
  /** Null until the other table's fields are known and have been matched by name. */
  fields: { key: string; otherKey: string; otherField: string } | null;
  overwrite: boolean;
}

const NO_FIELDS = { key: '', otherKey: '', otherField: '' };
const LOOKS_LIKE_A_KEY = /(^|_)(id|key|code|isbn|sku|email)$/i;

/** Pairs the fields that have the same name in both tables. */
function guessFields(table: Table, filled: string, other: Table): NonNullable<Settings['fields']> {
  const namesake = (name: string): string => other.fields.find((field) => fold(field.name) === fold(name))?.name ?? '';
  const shared = table.fields.map(({ name }) => name).filter((name) => name !== filled && namesake(name) !== '');
  const key = shared.find((name) => LOOKS_LIKE_A_KEY.test(name)) ?? shared[0] ?? '';
  return { key, otherKey: namesake(key), otherField: namesake(filled) };
}

function Inputs({ table, field, settings, onChange }: InputsProps<Settings>): ReactNode {
  const tables = useTables((state) => state.tables);
  const {
    data: other,
    failure,
    reload,
  } = useCall('tables.describe', settings.otherTable && { table: settings.otherTable });
  useEffect(() => {
    if (other && !settings.fields) onChange({ fields: guessFields(table, field.name, other) });
  });
  const fields = settings.fields ?? NO_FIELDS;
  const selecting = (name: keyof typeof fields, among: Table | undefined) => ({
    options: fieldOptions(among?.fields ?? []),
    value: fields[name],
    isDisabled: !other,
    onChange: (chosen: string) => onChange({ fields: { ...fields, [name]: chosen } }),
  });
  function chooseTable(label: string): void {
    const chosen = tables.find((each) => each.label === label);
    onChange({ otherTable: chosen ? refOf(chosen) : null, fields: null });
  }
  return (
    <>
      <div className="side-by-side">
        <Select
          label="Look in the table"
          autoFocus
          options={[
            { value: '', label: 'Choose a table', isDisabled: true },
            ...tables.map(({ label }) => ({ value: label, label })),
          ]}
          value={tables.find((each) => isSameTable(each, settings.otherTable))?.label ?? ''}
          onChange={chooseTable}
        />
        <Select label="Take the values of" {...selecting('otherField', other)} />
        <Select label={`Match this key of ${table.label}`} {...selecting('key', table)} />
        <Select label={`With this key of ${other?.label ?? 'the other table'}`} {...selecting('otherKey', other)} />
      </div>
      <FailureNote failure={failure} onRetry={reload} />
      <Checkbox isSelected={settings.overwrite} onChange={(overwrite) => onChange({ overwrite })}>
        Also overwrite the cells that are known
      </Checkbox>
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'fix.look-up',
  title: 'Look up in another table',
  explanation: 'Each unknown cell gets its value from the row of another table that has the same key.',
  menu: 'fix',
  position: 30,
  rule: 'offered',
  suits: isEditable,
  start({ table, earlier }) {
    const [only, ...more] = useTables.getState().tables.filter((other) => !isSameTable(other, table));
    const otherTable = earlier?.otherTable ?? (only && more.length === 0 ? refOf(only) : null);
    return { otherTable, fields: null, overwrite: false };
  },
  Inputs,
  operation({ otherTable, fields, overwrite }, { field, zone }) {
    if (!otherTable) return 'Choose the table that has the values. If it is still a file, import it first.';
    if (!fields || Object.values(fields).includes('')) return 'Choose the values to take, and the key in each table.';
    return { kind: 'look-up', field: field.name, otherTable, ...fields, overwrite, zone };
  },
});
