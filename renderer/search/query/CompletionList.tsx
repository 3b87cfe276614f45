import { Columns3, Equal, History, type LucideIcon, Tag, Type } from 'lucide-react';
import type { ReactNode } from 'react';
import { shorten } from '../../../shared/wording';
import type { Completion } from './completion';

const ICONS: Record<Completion['kind'], LucideIcon> = {
  tag: Tag,
  value: Type,
  field: Columns3,
  operator: Equal,
  recent: History,
};

interface CompletionListProps {
  id: string;
  completions: Completion[];
  /** The position that the arrow keys have reached, or -1. */
  active: number;
  onPick: (completion: Completion) => void;
}

/** The focus stays in the query box, which handles the keys. */
export function CompletionList({ id, completions, active, onPick }: CompletionListProps): ReactNode {
  return (
    <div
      id={id}
      role="listbox"
      aria-label="Completions"
      className="popover menu completions"
      onMouseDown={(event) => event.preventDefault()}
    >
      {completions.map((completion, position) => {
        const Icon = ICONS[completion.kind];
        return (
          <button
            key={`${completion.kind} ${completion.text}`}
            id={`${id}-${position}`}
            ref={position === active ? (option) => option?.scrollIntoView({ block: 'nearest' }) : undefined}
            type="button"
            role="option"
            tabIndex={-1}
            aria-selected={position === active}
            className="menu-item"
            onClick={() => onPick(completion)}
          >
            <Icon size={13} className="muted" aria-hidden />
            <span className="truncate">{shorten(completion.label, 200) || '“”'}</span>{' '}
            <span className="menu-hint numeric">{completion.hint}</span>
          </button>
        );
      })}
    </div>
  );
}
