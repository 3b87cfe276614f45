import type { ReactNode } from 'react';
import type { Completeness } from '../../shared/rows';
import { formatCount, plural } from '../../shared/wording';

export type Part = keyof Completeness;

const PARTS: Part[] = ['known', 'problems', 'unknown'];

interface PartsBarProps {
  /** Without them the bar is grey. */
  parts: Completeness | undefined;
  /** Makes each part a button. */
  onPick?: (part: Part) => void;
  tabIndex?: number;
}

/** How a field's cells divide into known, problems and unknown. A part with a single cell is still visible. */
export function PartsBar({ parts, onPick, tabIndex }: PartsBarProps): ReactNode {
  const shown = PARTS.map((part) => ({ part, count: parts?.[part] ?? 0 })).filter(({ count }) => count > 0);
  return (
    <div className="parts">
      {shown.length === 0 && <span className="spacer" />}
      {shown.map(({ part, count }) => {
        const label = part === 'problems' ? plural(count, 'problem') : `${formatCount(count)} ${part}`;
        const look = { className: part, style: { flexGrow: count }, title: label, 'aria-label': label };
        return onPick ? (
          <button key={part} type="button" {...look} tabIndex={tabIndex} onClick={() => onPick(part)} />
        ) : (
          <span key={part} role="img" {...look} />
        );
      })}
    </div>
  );
}
