import { type ReactNode, useState } from 'react';
import type { Table } from '../../shared/tables';
import { closeDialog } from '../session/dialogs';
import { type BulkFixKind, FIX_TITLES, suitsFix } from '../session/fix-kinds';
import { useGrid } from '../session/grid';
import { useZone } from '../session/preferences';
import { FIX_FORMS } from './FixForms';
import { FixFrame } from './FixFrame';
import { fixOf, NO_SETTINGS } from './fix-settings';
import { useScope } from './useScope';

const EXPLANATIONS: Record<BulkFixKind, string> = {
  fill: 'Known values stay, and so do cells with a problem.',
  'fill-from': 'Each unknown cell gets the value that its row has in another field.',
  set: 'Every cell gets this value, whatever it holds now.',
  'stand-in': 'A value such as -99 or “N/A” often only says that the real one is not known.',
  replace: 'In a list of tags, each tag is searched by itself.',
  trim: 'Removes spaces, tabs and line breaks from both ends.',
  retype: 'A value that does not fit the new type is kept as a problem.',
};

export function FixDialog({
  table,
  kind,
  ...props
}: {
  table: Table;
  kind: BulkFixKind;
  field: string | null;
}): ReactNode {
  const zone = useZone();
  const [name, setName] = useState(props.field ?? useGrid.getState().chosenField);
  const [settings, setSettings] = useState(NO_SETTINGS);
  const scope = useScope(kind === 'retype' ? 'whole-table' : 'narrowest');
  // A field that was asked for stays, also if it does not suit: the preview then says why.
  const fields = table.fields.filter((field) => field.name === props.field || suitsFix(kind, table, field));
  const field = fields.find((each) => each.name === name) ?? fields[0];
  if (!field) return null;
  const Form = FIX_FORMS[kind];
  return (
    <FixFrame
      title={FIX_TITLES[kind]}
      subtitle={EXPLANATIONS[kind]}
      table={table}
      fields={fields}
      field={field}
      onFieldChange={(chosen) => {
        setName(chosen);
        setSettings({ ...NO_SETTINGS, replace: settings.replace, collapse: settings.collapse });
      }}
      scope={scope}
      fix={fixOf(kind, field, settings, zone)}
      onApplied={closeDialog}
    >
      <Form
        table={table}
        field={field}
        scope={scope.value}
        settings={settings}
        onChange={(changed) => setSettings({ ...settings, ...changed })}
      />
    </FixFrame>
  );
}
