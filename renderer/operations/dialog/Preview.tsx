import { ArrowRight, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OperationPreview, SampleRows } from '../../../shared/operations';
import { TYPE_LABELS } from '../../../shared/tables';
import { plural } from '../../../shared/wording';
import { CellValue } from '../../cells/CellValue';
import { ChangedValue } from '../../cells/ChangedValue';
import { classes, Spinner } from '../../ui';
import { Listing } from '../../ui/Listing';

/** More fields than this scroll sideways, where fewer share the width. */
const FEW_FIELDS = 4;

interface PreviewProps {
  /** What the form still lacks, if anything. */
  hint: string | undefined;
  preview: OperationPreview | undefined;
  summary?: (preview: OperationPreview) => string;
  loading: boolean;
}

/** `2 values do not fit`. */
export function misfitsWording(misfits: number): string {
  return `${plural(misfits, 'value')} ${misfits === 1 ? 'does' : 'do'} not fit`;
}

function countOfCells({ count, misfits }: OperationPreview): string {
  const changes = count > 0 ? `${plural(count, 'cell')} will change.` : 'No cell would change.';
  return misfits > 0 ? `${changes} ${misfitsWording(misfits)}, and will be left out.` : changes;
}

/** The count of an operation, and a sample of what it does. */
export function Preview({ hint, preview, summary = countOfCells, loading }: PreviewProps): ReactNode {
  const isReady = hint === undefined && preview !== undefined;
  return (
    <section className={classes('operation-preview', isReady && 'filled')} aria-label="Preview" aria-busy={loading}>
      <p className="row" role="status">
        {isReady && (
          <span>
            <strong>{summary(preview)}</strong> {preview.notes.join(' ')}
          </span>
        )}
        {hint && <span className="muted">{hint}</span>}
        {loading && <Spinner label="Counting" />}
      </p>
      {isReady && preview.sample.length > 0 && <Changes sample={preview.sample} />}
      {isReady && preview.sampleRows && preview.sampleRows.rows.length > 0 && <Rows {...preview.sampleRows} />}
    </section>
  );
}

function Changes({ sample }: Pick<OperationPreview, 'sample'>): ReactNode {
  return (
    <Listing label="Sample">
      <thead>
        <tr>
          <th className="key">Row</th>
          <th>Before</th>
          <td className="arrow" />
          <th>After</th>
        </tr>
      </thead>
      <tbody>
        {sample
          .toSorted((a, b) => Number(a.misfit === null) - Number(b.misfit === null))
          .map(({ row, before, after, misfit }) => (
            <tr key={row}>
              <td className="key">{row}</td>
              <td>
                <ChangedValue value={before} other={after} />
              </td>
              <td className="arrow">
                <ArrowRight size={13} aria-hidden />
              </td>
              <td>
                {misfit === null ? (
                  <ChangedValue value={after} other={before} />
                ) : (
                  <span className="value problem">
                    <TriangleAlert size={13} role="img" aria-label="Not written:" />
                    <span className="wrapping">{misfit}</span>
                  </span>
                )}
              </td>
            </tr>
          ))}
      </tbody>
    </Listing>
  );
}

function Rows({ fields, rows }: SampleRows): ReactNode {
  return (
    <Listing label="Sample" className={classes(fields.length > FEW_FIELDS && 'many-fields')}>
      <thead>
        <tr>
          <th className="key">Row</th>
          {fields.map(({ name, type, isNew }) => (
            <th key={name} className={classes(isNew && 'new-field')}>
              {isNew && '+ '}
              {name} {isNew && <span className="muted">{TYPE_LABELS[type].toLowerCase()}</span>}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ row, cells }) => (
          <tr key={row}>
            <td className="key">{row}</td>
            {fields.map(({ name, type, isNew }, position) => (
              <td key={name} className={classes(isNew && 'new-field')}>
                <CellValue type={type} cell={cells[position] ?? null} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </Listing>
  );
}
