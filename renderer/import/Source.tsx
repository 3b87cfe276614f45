import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { COMMON_ENCODINGS, type ImportPreview } from '../../shared/imports';
import { formatBytes, formatCount, plural } from '../../shared/wording';
import { Button, Menu, type MenuEntry, Select, TextField } from '../ui';
import type { Draft } from './state';
import { choose } from './store';

/** How many records there are, where in the file they are and how it is encoded. The last two can be changed. */
export function SourceLine({ preview }: { preview: ImportPreview }): ReactNode {
  const { files, records, complete } = preview;
  const places = new Set(files.map((file) => file.records));
  const encodings = new Set(files.flatMap((file) => file.encoding ?? []));
  const candidates = new Map(files.flatMap((file) => file.places).map((place) => [place.records, place]));
  const placeEntries = [...candidates.values()].map((place) => ({
    label: place.label,
    hint: files.length === 1 ? formatCount(place.count) : undefined,
    isChecked: places.has(place.records),
    onAction: () => choose({ records: place.records, fields: undefined, key: undefined }),
  }));
  const placeLabels = placeEntries.filter((entry) => entry.isChecked).map((entry) => entry.label);
  const encodingEntries = [...new Set([...COMMON_ENCODINGS, ...encodings])].map((encoding) => ({
    label: encoding,
    isChecked: encodings.has(encoding),
    onAction: () => choose({ encoding }),
  }));
  return (
    <div className="import-source muted">
      {plural(records, 'record')}
      {!complete && ' so far'} in{' '}
      <InlineMenu name="Where the records are" values={placeLabels} entries={placeEntries} /> ·{' '}
      {formatBytes(files.reduce((sum, file) => sum + file.bytes, 0))} ·{' '}
      <InlineMenu name="Encoding" values={[...encodings]} entries={encodingEntries} />
    </div>
  );
}

function InlineMenu({ name, values, entries }: { name: string; values: string[]; entries: MenuEntry[] }): ReactNode {
  const value = values.join(', ');
  return (
    <Menu entries={entries}>
      <Button variant="link" aria-label={`${name}: ${value}`} title={name}>
        <span className="truncate">{value}</span>
        <ChevronDown size={13} aria-hidden />
      </Button>
    </Menu>
  );
}

const ENCODING_OPTIONS = [
  { value: '', label: 'Detect' },
  ...COMMON_ENCODINGS.map((encoding) => ({ value: encoding, label: encoding })),
];

/** The same two choices for a file that could not be read, of which there is no preview to offer them. */
export function ReadingChoices({ draft: { request, failure } }: { draft: Draft }): ReactNode {
  if (!failure && !('records' in request || 'encoding' in request)) return null;
  return (
    <div className="row import-reading">
      <Select
        label="Encoding"
        options={ENCODING_OPTIONS}
        value={request.encoding ?? ''}
        onChange={(encoding) => choose({ encoding: encoding || undefined })}
      />
      <TextField
        label="Where the records are"
        placeholder="Detect, or type a path such as result.items"
        value={request.records ?? ''}
        onChange={(records) => choose({ records: records || undefined })}
      />
    </div>
  );
}
