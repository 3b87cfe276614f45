import type { ReactNode } from 'react';
import type { Cell } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { CellValue } from '../../cells/CellValue';
import { BLANK_DRAFT, type Draft } from '../../cells/draft';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Checkbox, FailureNote, Spinner } from '../../ui';
import { isEqual } from '../../ui/equal';
import { canBeUnknown, defineForm, type InputsProps, type OperationForm } from '../dialog/form';
import { CORRECT_THE_VALUE, readValue, ValueInput } from '../dialog/inputs';

interface Settings {
  ticked: Cell[];
  draft: Draft;
}

function Inputs(props: InputsProps<Settings>): ReactNode {
  const { table, field, scope, settings, onChange } = props;
  const { data, stale, failure, reload } = useCall('fix.placeholders', {
    table: refOf(table),
    field: field.name,
    scope,
  });
  const likely = stale ? undefined : data;
  const without = (value: Cell): Cell[] => settings.ticked.filter((chosen) => !isEqual(chosen, value));
  return (
    <>
      <fieldset className="placeholders">
        <legend className="field-label">Likely placeholders</legend>
        {!likely && !failure && <Spinner />}
        {likely?.length === 0 && <span className="muted">None of the usual ones is in these rows.</span>}
        {likely?.map(({ value, count }) => (
          <Checkbox
            key={JSON.stringify(value)}
            isSelected={without(value).length < settings.ticked.length}
            onChange={(isOn) => onChange({ ticked: isOn ? [...without(value), value] : without(value) })}
          >
            <CellValue type={field.type} cell={value} /> <span className="muted">in {plural(count, 'row')}</span>
          </Checkbox>
        ))}
      </fieldset>
      <FailureNote failure={failure} onRetry={reload} />
      <ValueInput {...props} label="Another value" />
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'fix.placeholders',
  title: 'Turn placeholders into unknown',
  explanation: 'A value such as -99 or “N/A” often only says that the real one is not known.',
  menu: 'fix',
  position: 50,
  rule: 'offered',
  suits: canBeUnknown,
  start: () => ({ ticked: [], draft: BLANK_DRAFT }),
  Inputs,
  operation({ ticked, draft }, context) {
    const { cell, error } = readValue(draft, context);
    if (error) return CORRECT_THE_VALUE;
    const values = cell === null ? ticked : [...ticked, cell];
    if (values.length === 0) return 'Choose or enter a value to see what would change.';
    return { kind: 'placeholders', field: context.field.name, values };
  },
});
