import { ArrowRight, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fix, FixPreview } from '../../shared/corrections';
import { plural } from '../../shared/wording';
import { ChangedValue } from '../cells/ChangedValue';
import { classes, Spinner } from '../ui';
import { Listing } from '../ui/Listing';

interface FixSampleProps {
  fix: Fix | string;
  preview: FixPreview | undefined;
  loading: boolean;
}

function summary({ kind }: Fix, { count, misfits }: FixPreview): string {
  const doNot = `${plural(misfits, 'value')} ${misfits === 1 ? 'does' : 'do'} not fit`;
  if (kind === 'retype') {
    const kept = misfits === 1 ? 'a problem' : 'problems';
    return `${plural(count, 'value')} will be converted. ${misfits > 0 ? `${doNot}, and will be kept as ${kept}.` : ''}`;
  }
  const changes = count > 0 ? `${plural(count, 'cell')} will change.` : 'No cell would change.';
  return misfits > 0 ? `${changes} ${doNot}, and will be left out.` : changes;
}

/** The count of a fix, and some of its cells before and after. */
export function FixSample({ fix, preview, loading }: FixSampleProps): ReactNode {
  const isReady = typeof fix !== 'string' && preview !== undefined;
  return (
    <section className={classes('fix-sample', isReady && 'filled')} aria-label="Preview" aria-busy={loading}>
      <p className="row" role="status">
        {isReady ? (
          <strong>{summary(fix, preview)}</strong>
        ) : (
          typeof fix === 'string' && <span className="muted">{fix}</span>
        )}
        {loading && <Spinner label="Counting" />}
      </p>
      {isReady && preview.sample.length > 0 && (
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
            {preview.sample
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
                      <span className="value problem" title={misfit}>
                        <TriangleAlert size={13} role="img" aria-label="Does not fit:" />
                        <span className="truncate">
                          {fix.kind === 'fill-from' ? `${fix.source} ${misfit}` : misfit}
                        </span>
                      </span>
                    )}
                  </td>
                </tr>
              ))}
          </tbody>
        </Listing>
      )}
    </section>
  );
}
