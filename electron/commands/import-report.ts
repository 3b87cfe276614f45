import { describeRowCounts, type ImportMode } from '../../shared/imports';
import type { FileValue } from '../../shared/originals';
import type { ChangeCounts, Difference, DifferenceKind, Rehearsal, RuleEffect } from '../../shared/updates';
import { plural } from '../../shared/wording';
import { textTable } from './text-table';

const LINES_OF_A_KIND = 5;

/** What an import did to a table, or would do, as one line and a line for each rule. */
export function describeCounts(
  mode: ImportMode,
  counts: ChangeCounts & { problems: number; rules: RuleEffect[] },
): string {
  const { conflicts, overwritten, problems, rules } = counts;
  const parts = [
    describeRowCounts(mode, counts),
    overwritten > 0 && `${plural(overwritten, 'correction')} overwritten`,
    conflicts > 0 && `${plural(conflicts, 'conflict')} (see: tagwell conflicts)`,
    problems > 0 && `${plural(problems, 'problem')} (see: tagwell problems)`,
  ];
  const ran = rules
    .filter(({ skipped }) => !skipped)
    .map(({ description, cells }) => `Rule: ${description} (${plural(cells, 'cell')})`);
  return [parts.filter(Boolean).join(', '), ...ran].join('\n');
}

const KINDS: Record<DifferenceKind, string> = {
  added: 'new',
  changed: 'changed',
  kept: 'kept',
  conflicts: 'conflict',
  missing: 'not in the file',
  overwritten: 'overwritten',
};

function shown(value: FileValue | undefined): string {
  if (!value) return '';
  return (
    value.misfit ?? (typeof value.cell === 'string' && value.cell !== '' ? value.cell : JSON.stringify(value.cell))
  );
}

/** A rehearsal with as much of its sample as a command prints. */
export function withShortSample(rehearsal: Rehearsal): Rehearsal {
  const lists = Object.entries(rehearsal.sample).map(([kind, lines]) => [kind, lines.slice(0, LINES_OF_A_KIND)]);
  return { ...rehearsal, sample: Object.fromEntries(lists) };
}

export function describeSample({ sample }: Rehearsal): string {
  const line = (kind: string, { title, field, mine, file }: Difference): string[] => [
    kind,
    title,
    field ?? '',
    shown(mine),
    shown(file),
  ];
  const rows = Object.entries(KINDS).flatMap(([kind, label]) =>
    sample[kind as DifferenceKind].map((each) => line(label, each)),
  );
  return rows.length > 0 ? textTable(['change', 'row', 'field', 'table', 'file'], rows) : '';
}
