import { Minus } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { TermState } from '../../../shared/query/edit';
import { formatCount, shorten } from '../../../shared/wording';
import { classes, IconButton } from '../../ui';

interface CountRowProps {
  label: string;
  count: number;
  /** The count that fills the row. */
  most: number;
  state: TermState;
  onToggle: (exclude: boolean) => void;
}

/** In quotes if it is empty or has spaces around it. */
export function shownValue(label: string): string {
  return label.trim() === label && label !== '' ? shorten(label, 200) : `“${shorten(label, 200)}”`;
}

/** A value with its count over a bar. A click includes it, and one with a modifier key excludes it. */
export function CountRow({ label, count, most, state, onToggle }: CountRowProps): ReactNode {
  const shown = shownValue(label);
  const style = { '--share': `${(count / most) * 100}%` } as CSSProperties;
  const look = { className: classes('list-item count-row', state), style, title: shown };
  const content = (
    <>
      <span className="truncate spacer">{shown}</span>{' '}
      <span className="count numeric">{state === 'excluded' && count === 0 ? 'excluded' : formatCount(count)}</span>
    </>
  );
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
