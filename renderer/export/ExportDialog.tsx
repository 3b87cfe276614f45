import { type ReactNode, useEffect, useRef, useState } from 'react';
import { EXPORT_FORMATS, type ExportFormat, FORMAT_LABELS } from '../../shared/export';
import type { Table } from '../../shared/tables';
import { formatCount, plural } from '../../shared/wording';
import { call } from '../api';
import { useGrid } from '../session/grid';
import { useSearch } from '../session/search';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Button, Dialog, FailureNote, ProgressBar, SegmentedControl, showNotice, useAction } from '../ui';

const FORMATS = EXPORT_FORMATS.map((value) => ({ value, label: FORMAT_LABELS[value] }));
const ABOUT: Record<ExportFormat, string> = {
  json: 'One list of records, with the keys and nesting that they came with. Numbers keep every digit.',
  ndjson: 'A record a line, with the keys and nesting that it came with. Numbers keep every digit.',
  csv: 'For Excel and other spreadsheets. Text that would start a formula gets an apostrophe in front.',
  xlsx: 'A workbook. Text is never a formula, and a number of more than 15 digits is text, so that none is lost.',
};

export function ExportDialog({ table, onClose }: { table: Table; onClose: () => void }): ReactNode {
  const search = useSearch((state) => state.search);
  const sort = useGrid((state) => state.sort);
  const [format, setFormat] = useState<ExportFormat>('json');
  const [written, setWritten] = useState(0);
  const running = useRef<AbortController>(null);
  const { data: total } = useCall('search.count', { table: refOf(table), search });
  const { run, pending, failure } = useAction();
  useEffect(() => () => running.current?.abort(), []);

  async function save(): Promise<void> {
    running.current = new AbortController();
    setWritten(0);
    const options = { signal: running.current.signal, onProgress: setWritten };
    const result = await call('export.run', { table: refOf(table), scope: { search }, sort, format }, options);
    if (!result) return;
    showNotice(`Exported ${plural(result.rows, 'row')} to ${result.path}`);
    onClose();
  }

  const rows = total === undefined ? 'rows' : plural(total, 'row');
  const which = search.query !== '' || search.inText ? `The ${rows} that the search found` : `All ${rows}`;
  const footer = (
    <>
      <Button onPress={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" isPending={pending} autoFocus>
        Export…
      </Button>
    </>
  );
  return (
    <Dialog
      title={`Export ${table.label}`}
      subtitle={`${which}, in the order of the grid.`}
      onClose={onClose}
      onSubmit={() => run(save)}
      footer={footer}
    >
      <SegmentedControl label="Format" options={FORMATS} value={format} onChange={setFormat} isDisabled={pending} />
      <p className="muted">{ABOUT[format]}</p>
      {pending && written > 0 && (
        <>
          <ProgressBar label="Exporting" fraction={total ? written / total : null} />
          <p className="muted numeric">
            {formatCount(written)} of {rows} written
          </p>
        </>
      )}
      <FailureNote failure={failure} />
    </Dialog>
  );
}
