import { describeRowCounts, type ImportPreview, type ImportResult, type PreviewField } from '../../shared/imports';
import { formatCount, plural } from '../../shared/wording';

export function describeResult(result: ImportResult): string {
  const { mode, conflicts, overwritten } = result;
  const parts = [
    describeRowCounts(mode, result),
    conflicts > 0 && plural(conflicts, 'conflict'),
    overwritten > 0 && `${plural(overwritten, 'correction')} overwritten`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function describeCounts({ nulls, missing, misfits }: PreviewField['counts']): string {
  const parts = [
    nulls > 0 && `${formatCount(nulls)} null`,
    missing > 0 && `${formatCount(missing)} missing`,
    misfits > 0 && plural(misfits, 'does not fit', 'do not fit'),
  ];
  return parts.filter(Boolean).join(' · ') || 'complete';
}

/** What will become problems, as sentences, or null if nothing will. */
export function describeProblems({ fields, brokenLines, mode }: ImportPreview, rehearsed?: number): string | null {
  // An update opens no second problem for what the table has had before, so only its rehearsal knows the number.
  if (mode === 'update') {
    return rehearsed
      ? `This file brings ${plural(rehearsed, 'new problem')}, which you can correct after the update.`
      : null;
  }
  const misfits = fields.reduce((sum, field) => sum + (field.skip ? 0 : field.counts.misfits), 0);
  const parts = [
    misfits > 0 && plural(misfits, 'value does not fit its column', 'values do not fit their column'),
    brokenLines > 0 && plural(brokenLines, 'line cannot be read', 'lines cannot be read'),
  ].filter(Boolean);
  if (parts.length === 0) return null;
  const kept =
    misfits + brokenLines === 1 ? 'It is kept, and you can correct it' : 'They are kept, and you can correct them';
  return `${parts.join(', and ')}. ${kept} after the import.`;
}
