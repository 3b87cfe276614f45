import { Minus } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { TermState } from '../../shared/query/edit';
import { formatCount, shorten } from '../../shared/wording';
import { classes, IconButton } from '../ui';

interface CountRowProps {
  label: string;
  count: number;
  /** The count that fills the row. */
  most: number;
  state: TermState;
  /** Absent if the query language cannot name this value. */
  onToggle?: (exclude: boolean) => void;
}

/** A value with its count over a bar. A click includes it, and one with a modifier key excludes it. */
export function CountRow({ label, count, most, state, onToggle }: CountRowProps): ReactNode {
  const shown = label.trim() === label && label !== '' ? shorten(label, 200) : `“${shorten(label, 200)}”`;
  const style = { '--share': `${(count / most) * 100}%` } as CSSProperties;
  const look = { className: classes('list-item count-row', state), style, title: shown };
  const content = (
    <>
      <span className="truncate spacer">{shown}</span>{' '}
      <span className="count numeric">{state === 'excluded' && count === 0 ? 'excluded' : formatCount(count)}</span>
    </>
  );
  if (!onToggle) return <li {...look}>{content}</li>;
  return (
    <li className="with-aside">
      <button
        type="button"
        {...look}
        aria-pressed={state !== 'absent'}
        onClick={({ altKey, ctrlKey, metaKey, shiftKey }) => onToggle(altKey || ctrlKey || metaKey || shiftKey)}
      >
        {content}
      </button>
      {state === 'absent' && (
        <IconButton icon={Minus} label={`Exclude ${shown}`} excludeFromTabOrder onPress={() => onToggle(true)} />
      )}
    </li>
  );
}
