import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { COMMON_ENCODINGS, type ImportPreview, type PreviewFile } from '../../shared/imports';
import { formatBytes, plural } from '../../shared/wording';
import { Button, Menu, type MenuEntry, Select, TextField } from '../ui';
import { choosePlace, describePlaceCount, placesOf } from './Places';
import type { Draft } from './state';
import { choose } from './store';

const SEPARATORS = new Map([
  [',', 'commas'],
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'bars'],
  [' ', 'spaces'],
]);
const HEADER_ROWS_OFFERED = 10;

function distinct<Value>(files: PreviewFile[], pick: (file: PreviewFile) => Value | null | undefined): Value[] {
  return [...new Set(files.flatMap((file) => pick(file) ?? []))] as Value[];
}

/** How many records there are, and how the file is read. Each part of the reading can be changed. */
export function SourceLine({ preview }: { preview: ImportPreview }): ReactNode {
  const { files, records, complete } = preview;
  const chosen = distinct(files, (file) => (file.sheet ? null : file.records));
  const places = placesOf(preview).map((place) => ({
    label: place.label,
    hint: [describePlaceCount(place), place.keys.slice(0, 3).join(', ')].filter(Boolean).join(' · '),
    isChecked: chosen.includes(place.records),
    onAction: () => choosePlace(place),
  }));
  const encodings = distinct(files, (file) => file.encoding);
  const separators = distinct(files, (file) => file.sheet?.separator);
  const headers = distinct(files, (file) => file.sheet?.header);
  const rows = Array.from({ length: Math.max(HEADER_ROWS_OFFERED, ...headers) + 1 }, (_, row) => row);
  return (
    <div className="import-source muted">
      {plural(records, 'record')}
      {!complete && ' so far'}
      {chosen.length > 0 && <InlineMenu before="in" name="Where the records are" entries={places} />} ·{' '}
      {formatBytes(distinctBytes(files))} of {distinct(files, (file) => file.format).join(', ')}
      {separators.length > 0 && (
        <InlineMenu
          before="with"
          name="Separator"
          entries={[...new Set([...SEPARATORS.keys(), ...separators])].map((separator) => ({
            label: SEPARATORS.get(separator) ?? (separator || 'one column'),
            isChecked: separators.includes(separator),
            onAction: () => choose({ separator: separator || undefined, fields: undefined, key: undefined }),
          }))}
        />
      )}
      {headers.length > 0 && (
        <InlineMenu
          name="Column names"
          entries={rows.map((header) => ({
            label: header === 0 ? 'no row of names' : `names in row ${header}`,
            isChecked: headers.includes(header),
            onAction: () => choose({ header, fields: undefined, key: undefined }),
          }))}
        />
      )}
      {encodings.length > 0 && (
        <InlineMenu
          name="Encoding"
          entries={[...new Set([...COMMON_ENCODINGS, ...encodings])].map((encoding) => ({
            label: encoding,
            isChecked: encodings.includes(encoding),
            onAction: () => choose({ encoding }),
          }))}
        />
      )}
    </div>
  );
}

/** The sheets of one workbook each have its size. */
function distinctBytes(files: PreviewFile[]): number {
  const sizes = new Map(files.map(({ path, bytes }) => [path.replace(/(?<=\.xls[xm])\/[^/]*$/i, ''), bytes]));
  return [...sizes.values()].reduce((sum, bytes) => sum + bytes, 0);
}

interface InlineMenuProps {
  name: string;
  before?: string;
  entries: (MenuEntry & { label: string; isChecked: boolean })[];
}

function InlineMenu({ name, before = '·', entries }: InlineMenuProps): ReactNode {
  const value = entries.flatMap(({ label, isChecked }) => (isChecked ? [label] : [])).join(', ');
  return (
    <>
      {` ${before} `}
      <Menu entries={entries}>
        <Button variant="link" aria-label={`${name}: ${value}`} title={name}>
          <span className="truncate">{value}</span>
          <ChevronDown size={13} aria-hidden />
        </Button>
      </Menu>
    </>
  );
}

const ENCODING_OPTIONS = [
  { value: '', label: 'Detect' },
  ...COMMON_ENCODINGS.map((encoding) => ({ value: encoding, label: encoding })),
];

/** The choices for a file that could not be read, of which there is no preview to offer them. */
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
