import type { ReactNode } from 'react';
import { Checkbox, SegmentedControl, TextField } from '../../ui';
import { defineForm, holdsText, type InputsProps, type OperationForm } from '../dialog/form';
import { ignoreEnter } from '../dialog/inputs';

interface Settings {
  find: string;
  replacement: string;
  match: 'part' | 'whole' | 'pattern';
  matchCase: boolean;
}

function Inputs({ settings, onChange }: InputsProps<Settings>): ReactNode {
  const isPattern = settings.match === 'pattern';
  return (
    <>
      <div className="side-by-side">
        <TextField
          label="Find"
          autoFocus
          value={settings.find}
          onChange={(find) => onChange({ find })}
          onKeyDown={ignoreEnter}
          description={isPattern && String.raw`A regular expression, such as (\d+) kg`}
        />
        <TextField
          label="Replace with"
          placeholder="nothing"
          value={settings.replacement}
          onChange={(replacement) => onChange({ replacement })}
          description={isPattern && '$1 is what the first brackets matched'}
        />
      </div>
      <div className="row">
        <SegmentedControl
          label="What must match"
          options={[
            { value: 'part', label: 'Any part' },
            { value: 'whole', label: 'Whole value' },
            { value: 'pattern', label: 'Pattern' },
          ]}
          value={settings.match}
          onChange={(match) => onChange({ match })}
        />
        <Checkbox isSelected={settings.matchCase} onChange={(matchCase) => onChange({ matchCase })}>
          Match case
        </Checkbox>
      </div>
    </>
  );
}

export const form: OperationForm = defineForm<Settings>({
  id: 'fix.replace',
  title: 'Find and replace',
  explanation: 'In a list of tags, each tag is searched by itself.',
  menu: 'fix',
  position: 60,
  rule: 'offered',
  suits: holdsText,
  start: ({ earlier }) => earlier ?? { find: '', replacement: '', match: 'part', matchCase: false },
  Inputs,
  operation: (settings, { field }) =>
    settings.find === ''
      ? 'Enter what to find to see what would change.'
      : { kind: 'replace', field: field.name, ...settings },
});
