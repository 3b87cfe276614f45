import { type ReactNode, useEffect, useRef, useState } from 'react';
import { create } from 'zustand';
import { EXPORT_FORMATS, type ExportFormat, FORMAT_LABELS, problemsNotice } from '../../shared/export';
import type { Field, Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { call } from '../api';
import { arrangedFields, useShownFields } from '../session/columns';
import { runCommand } from '../session/commands';
import { closeDialog } from '../session/dialogs';
import { useGrid } from '../session/grid';
import { editsSent } from '../session/save-cells';
import { useScope } from '../session/scope';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import {
  Banner,
  Button,
  Checkbox,
  Dialog,
  FailureNote,
  fileName,
  type Option,
  ProgressBar,
  SegmentedControl,
  Select,
  showNotice,
  TextField,
  useAction,
} from '../ui';
import { FieldTicks } from './FieldTicks';
import './export.css';

const FORMATS = EXPORT_FORMATS.map((value) => ({ value, label: FORMAT_LABELS[value] }));
const ABOUT: Record<ExportFormat, string> = {
  json: 'One list of records, with the keys and nesting that they came with. Numbers keep every digit.',
  ndjson: 'A record a line, with the keys and nesting that it came with. Numbers keep every digit.',
  csv: 'For any spreadsheet. Text that would start a formula gets an apostrophe in front.',
  xlsx: 'A workbook. Text is never a formula. A number of over 15 digits is text, so that none is lost.',
};

/** What the last export chose. The next one starts from it for as long as the window is open. */
const useLastChoices = create(() => ({ format: 'json' as ExportFormat, joinsTags: false, separator: ', ' }));

type WhichFields = 'shown' | 'all' | 'ticked';

/** The choice of fields. They are always written in the order of the grid's columns. */
function useFieldChoice(table: Table): { fields: Field[]; select: ReactNode; list: ReactNode } {
  const shown = useShownFields(table);
  const all = arrangedFields(table);
  const hidesSome = shown.length < all.length;
  const [which, setWhich] = useState<WhichFields>(hidesSome ? 'shown' : 'all');
  const [ticked, setTicked] = useState<string[]>([]);
  const options: Option<WhichFields>[] = [
    ...(hidesSome ? [{ value: 'shown' as const, label: `The ${plural(shown.length, 'shown field')}` }] : []),
    { value: 'all', label: all.length === 1 ? 'The only field' : `All ${plural(all.length, 'field')}` },
    { value: 'ticked', label: 'Choose some…' },
  ];
  return {
    fields: { shown, all, ticked: all.filter(({ name }) => ticked.includes(name)) }[which],
    select: <Select label="Fields" options={options} value={which} onChange={setWhich} />,
    list: which === 'ticked' && <FieldTicks names={all.map(({ name }) => name)} ticked={ticked} onChange={setTicked} />,
  };
}

export function ExportDialog({ table }: { table: Table }): ReactNode {
  const { format, joinsTags, separator } = useLastChoices();
  const choose = useLastChoices.setState;
  const sort = useGrid((state) => state.sort);
  const scope = useScope('narrowest');
  const { fields, select, list } = useFieldChoice(table);
  const cells = { table: refOf(table), scope: scope.value, fields: fields.map(({ name }) => name) };
  const { data: counts } = useCall('export.count', fields.length > 0 ? cells : null);
  const [written, setWritten] = useState(0);
  const running = useRef<AbortController>(null);
  const { run, pending, failure } = useAction();
  useEffect(() => () => running.current?.abort(), []);
  const canJoinTags = (format === 'csv' || format === 'xlsx') && fields.some(({ type }) => type === 'text[]');

  async function save(): Promise<void> {
    if (fields.length === 0) return;
    running.current = new AbortController();
    setWritten(0);
    await editsSent();
    const request = { ...cells, sort, format, joinTags: canJoinTags && joinsTags ? separator : undefined };
    const result = await call('export.run', request, { signal: running.current.signal, onProgress: setWritten });
    if (!result) return;
    const { path, rows, problems } = result;
    const remark = problems > 0 ? ` ${problemsNotice(problems, format)}` : '';
    showNotice(`Exported ${plural(rows, 'row')} to ${fileName(path)}.${remark}`, {
      label: 'Show the file',
      onAction: () => call('desktop.showFile', { path }),
    });
    closeDialog();
  }

  const footer = (
    <>
      <Button onPress={closeDialog}>{pending ? 'Stop' : 'Cancel'}</Button>
      <Button type="submit" variant="primary" isPending={pending} isDisabled={fields.length === 0} autoFocus>
        Export…
      </Button>
    </>
  );
  const size = counts ? `${plural(counts.rows, 'row')} and ${plural(fields.length, 'field')}` : 'The rows and fields';
  return (
    <Dialog
      title={`Export ${table.label}`}
      subtitle={fields.length > 0 ? `${size}, in the order of the grid.` : 'Tick the fields to export.'}
      size="medium"
      onClose={closeDialog}
      onSubmit={() => run(save)}
      footer={footer}
    >
      <SegmentedControl
        label="Format"
        options={FORMATS}
        value={format}
        onChange={(format) => choose({ format })}
        isDisabled={pending}
      />
      <p className="muted">{ABOUT[format]}</p>
      <div className="side-by-side">
        <Select label="Rows" {...scope.select} />
        {select}
      </div>
      {list}
      {canJoinTags && (
        <div className="row">
          <Checkbox isSelected={joinsTags} onChange={(joinsTags) => choose({ joinsTags })}>
            Write tags as plain text, joined with
          </Checkbox>
          <TextField
            label="Between the tags"
            hideLabel
            className="export-separator"
            value={separator}
            isDisabled={!joinsTags}
            onChange={(separator) => choose({ separator })}
          />
        </div>
      )}
      {counts && counts.problems > 0 && (
        <Banner tone="warning" action={<Button onPress={() => runCommand('problems')}>Show the problems</Button>}>
          {problemsNotice(counts.problems, format)}
        </Banner>
      )}
      {pending && written > 0 && (
        <>
          <ProgressBar label="Exporting" fraction={counts ? written / counts.rows : null} />
          <p className="muted numeric">{formatCount(written)} written</p>
        </>
      )}
      <FailureNote failure={failure} />
    </Dialog>
  );
}
