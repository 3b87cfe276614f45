import type { ReactNode } from 'react';
import { COLUMN_TYPES, type ColumnType, type Field, isNumberType, TYPE_LABELS } from '../../../shared/tables';
import {
  type Conversion,
  describeConversion,
  readConversion,
  spellConversion,
} from '../../../shared/types/conversions';
import { plural } from '../../../shared/wording';
import { Select, TextField } from '../../ui';
import { defineForm, type InputsProps, isEditable, type OperationForm } from '../dialog/form';
import { misfitsWording } from '../dialog/Preview';

interface Settings {
  type: ColumnType | '';
  delimiter: string;
  conversion: Conversion | undefined;
}

const NUMBERS = ['number:.', 'number:,'];
const DATES = ['date:dmy', 'date:mdy', 'date:ymd'];
const EPOCHS = ['epoch:seconds', 'epoch:milliseconds', 'epoch:microseconds'];

/** The conversions that lead from a field's values to a type. */
function conversionsTo(type: ColumnType | '', field: Field): Conversion[] {
  const fromText: Record<string, string[]> = {
    bigint: NUMBERS,
    numeric: NUMBERS,
    date: DATES,
    timestamp: DATES,
    timestamptz: [...DATES, ...EPOCHS],
    jsonb: ['json'],
    text: ['mojibake'],
  };
  const isNumber = isNumberType(field.type);
  const isText = field.type === 'text' || field.type === 'jsonb';
  const spellings = isText ? fromText[type] : isNumber && type === 'timestamptz' ? EPOCHS : [];
  return spellings?.flatMap((spelling) => readConversion(spelling) ?? []) ?? [];
}

function conversionLabel(conversion: Conversion): string {
  if (conversion.kind !== 'number') return describeConversion(conversion);
  return `Numbers like ${conversion.decimalMark === '.' ? '1,234.5' : '1.234,5'}, with a unit or not`;
}

function Inputs({ field, zone, settings, onChange }: InputsProps<Settings>): ReactNode {
  const types = COLUMN_TYPES.filter((type) => type !== field.sqlType || conversionsTo(type, field).length > 0);
  const conversions = conversionsTo(settings.type, field);
  return (
    <>
      <div className="side-by-side">
        <Select
          label={`From ${TYPE_LABELS[field.type].toLowerCase()} to`}
          autoFocus
          options={[
            { value: '', label: 'Choose a type', isDisabled: true },
            ...types.map((type) => ({ value: type, label: TYPE_LABELS[type] })),
          ]}
          value={settings.type}
          onChange={(type) =>
            onChange({ type, conversion: type && type === field.sqlType ? conversionsTo(type, field)[0] : undefined })
          }
        />
        {conversions.length > 0 && (
          <Select
            label="How to read the values"
            options={[
              { value: '', label: 'As they are written', isDisabled: settings.type === field.sqlType },
              ...conversions.map((each) => ({ value: spellConversion(each), label: conversionLabel(each) })),
            ]}
            value={settings.conversion ? spellConversion(settings.conversion) : ''}
            onChange={(spelling) => onChange({ conversion: readConversion(spelling) })}
          />
        )}
        {settings.type === 'text[]' && (field.type === 'text' || field.type === 'jsonb') && (
          <TextField
            label="Split at"
            placeholder="nothing: each text is one tag"
            value={settings.delimiter}
            onChange={(delimiter) => onChange({ delimiter })}
          />
        )}
      </div>
      {settings.type !== '' && [field.type, settings.type].includes('timestamptz') && (
        <p className="muted">A time without an offset is one on the clocks of {zone}, the display zone.</p>
      )}
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'fix.retype',
  title: 'Change type',
  explanation: 'A value that does not fit the new type is kept as a problem. Later files are read in the new type.',
  menu: 'fix',
  position: 80,
  reshapes: true,
  suits: isEditable,
  start: () => ({ type: '', delimiter: ',', conversion: undefined }),
  Inputs,
  operation: (settings, { field, zone }) =>
    settings.type === ''
      ? 'Choose a type to see how the values would be read.'
      : { kind: 'retype', field: field.name, zone, ...settings },
  verb: 'Change type',
  summary({ count, misfits }) {
    const kept = ` ${misfitsWording(misfits)}, and will be kept as ${misfits === 1 ? 'a problem' : 'problems'}.`;
    return `${plural(count, 'value')} will be converted.${misfits > 0 ? kept : ''}`;
  },
});
