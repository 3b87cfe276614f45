import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Difference, DifferenceKind, RuleEffect } from '../../../shared/updates';
import { FileValueText } from '../../cells/ConflictTable';
import { Listing } from '../../ui/Listing';
import { useDrawn } from '../../ui/useDrawn';

/** What stands before and after the arrow, where a line is about a cell. */
const HEADINGS: Partial<Record<DifferenceKind, [string, string]>> = {
  changed: ['Now', 'After the import'],
  kept: ['The file says', 'Yours, which stays'],
  overwritten: ['Yours', 'After the import'],
};

/** What is said of a line that is about a whole row. */
const OF_ROW: Partial<Record<DifferenceKind, string>> = {
  kept: 'You deleted this row, and it stays deleted.',
  overwritten: 'You deleted this row, and it comes back.',
};

function CellLine({ kind, line, rules }: { kind: DifferenceKind; line: Difference; rules: RuleEffect[] }): ReactNode {
  const [before, after] = kind === 'kept' ? [line.file, line.mine] : [line.mine, line.file];
  const rule = rules.find(({ id }) => id === line.rule?.id);
  return (
    <>
      <td className="muted">{line.field}</td>
      <td className="difference-before">{before && <FileValueText value={before} other={after} />}</td>
      <td className="arrow">
        <ArrowRight size={13} aria-hidden />
      </td>
      <td className="difference-after">
        {after ? <FileValueText value={after} other={before} /> : <span className="muted">goes with its row</span>}
      </td>
      {rules.length > 0 && kind === 'changed' && (
        <td className="muted difference-note" title={rule?.description}>
          {line.rule && (
            <>
              By a rule, from <FileValueText value={line.rule.said} />
            </>
          )}
        </td>
      )}
    </>
  );
}

/** The rows behind one count of a preview, with their old and new values. */
export function Differences(props: {
  kind: DifferenceKind;
  label: string;
  lines: Difference[];
  rules: RuleEffect[];
}): ReactNode {
  const { kind, label, lines, rules } = props;
  const headings = HEADINGS[kind];
  const hasNotes = rules.length > 0 && kind === 'changed';
  const { drawn, onScroll } = useDrawn(lines);
  return (
    <Listing label={label} className="differences" onScroll={onScroll}>
      <thead>
        <tr>
          <th scope="col" className="difference-title">
            Row
          </th>
          {headings ? (
            <>
              <th scope="col" className="difference-field">
                Field
              </th>
              <th scope="col">{headings[0]}</th>
              <td className="arrow" />
              <th scope="col">{headings[1]}</th>
              {hasNotes && <td />}
            </>
          ) : (
            <th scope="col">Values</th>
          )}
        </tr>
      </thead>
      <tbody>
        {[...drawn.entries()].map(([index, line]) => (
          <tr key={index}>
            <th scope="row" title={line.title}>
              {line.row !== null && lines[index - 1]?.row === line.row ? (
                <span className="visually-hidden">{line.title}</span>
              ) : (
                line.title
              )}
            </th>
            {line.field === null ? (
              <td className="muted" colSpan={headings ? 4 : 1} title={line.summary}>
                {OF_ROW[kind] ?? line.summary}
              </td>
            ) : (
              <CellLine kind={kind} line={line} rules={rules} />
            )}
          </tr>
        ))}
      </tbody>
    </Listing>
  );
}
