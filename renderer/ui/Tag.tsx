import { X } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { shorten } from '../../shared/wording';
import { classes } from './classes';

interface TagProps {
  children: string;
  tone?: 'plain' | 'matched' | 'excluded' | 'warning';
  title?: string;
  tabIndex?: number;
  /** Draws something else in place of the plain text. */
  mark?: (shown: string) => ReactNode;
  onClick?: (event: MouseEvent) => void;
  onRemove?: () => void;
}

/** More than a chip is wide. */
const LONGEST_SHOWN = 64;

export function Tag({
  children,
  tone,
  title,
  tabIndex,
  mark = (text) => text,
  onClick,
  onRemove,
}: TagProps): ReactNode {
  const shown = children.trim() === children && children !== '' ? children : `“${children}”`;
  const text = mark(shorten(shown, LONGEST_SHOWN));
  const chip = {
    className: classes('tag', tone, !onRemove && 'bare'),
    title: title ?? (children.length > 32 ? shorten(children, 1000) : undefined),
  };
  if (onClick) {
    return (
      <button type="button" {...chip} tabIndex={tabIndex} onClick={onClick}>
        {text}
      </button>
    );
  }
  return (
    <span {...chip}>
      {onRemove ? <span className="truncate">{text}</span> : text}
      {onRemove && (
        <button type="button" aria-label={`Remove ${shorten(shown)}`} tabIndex={tabIndex} onClick={onRemove}>
          <X size={12} aria-hidden />
        </button>
      )}
    </span>
  );
}
