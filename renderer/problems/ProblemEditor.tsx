import { type ReactNode, useState } from 'react';
import type { Problem } from '../../shared/corrections';
import type { Field, Table } from '../../shared/tables';
import { plural, shorten } from '../../shared/wording';
import { call } from '../api';
import { BLANK_DRAFT, cellOf } from '../cells/draft';
import { ValueEditor } from '../cells/ValueEditor';
import { useZone } from '../session/preferences';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { fixSameOriginal, recorded } from '../session/writes';
import { Checkbox, describeOrigin, FormDialog, TextField } from '../ui';

interface ProblemEditorProps {
  table: Table;
  problem: Problem;
  onClose: () => void;
}

/** Settles one problem from the list: a cell gets a value, and a line with no row is mended as text. */
export function ProblemEditor(props: ProblemEditorProps): ReactNode {
  const { row, field: name } = props.problem;
  const field = row === null ? undefined : props.table.fields.find((each) => each.name === name);
  return field ? <CorrectCell {...props} field={field} /> : <MendLine {...props} />;
}

function MendLine({ table, problem, onClose }: ProblemEditorProps): ReactNode {
  const [text, setText] = useState(problem.original);
  const load = (): Promise<void> =>
    recorded(call('import.mend', { table: refOf(table), problem: problem.id, text })).then(onClose);
  return (
    <FormDialog
      title="Mend this record"
      subtitle={describeOrigin(problem)}
      size="medium"
      verb="Load"
      onSubmit={load}
      onClose={onClose}
    >
      <TextField
        label="Its text, as JSON"
        className="mended-text"
        description={problem.reason}
        rows={8}
        autoFocus
        value={text}
        onChange={setText}
      />
    </FormDialog>
  );
}

function CorrectCell({ table, problem, field, onClose }: ProblemEditorProps & { field: Field }): ReactNode {
  const zone = useZone();
  const [draft, setDraft] = useState(BLANK_DRAFT);
  const [same, setSame] = useState(false);
  const others = useCall('problems.countSame', { table: refOf(table), problem: problem.id }).data ?? 0;
  const save = async (): Promise<void> => fixSameOriginal(problem.id, cellOf(field, draft, zone), same).then(onClose);
  return (
    <FormDialog
      title={`Correct ${field.name}`}
      subtitle={describeOrigin(problem)}
      verb="Save"
      onSubmit={save}
      onClose={onClose}
    >
      <ValueEditor
        field={field}
        label={`In place of ${shorten(problem.original)}`}
        takeFocus="end"
        draft={draft}
        onChange={setDraft}
      />
      {others > 0 && (
        <Checkbox isSelected={same} onChange={setSame}>
          Also the {plural(others, 'other cell')} with this original
        </Checkbox>
      )}
    </FormDialog>
  );
}
