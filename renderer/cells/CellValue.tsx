import { TriangleAlert } from 'lucide-react';
import { type MouseEvent, type ReactNode, useMemo } from 'react';
import type { CellProblem } from '../../shared/rows';
import type { Cell, FieldType } from '../../shared/tables';
import { formatCell } from '../../shared/types';
import { formatCount, shorten } from '../../shared/wording';
import { useZone } from '../session/preferences';
import { classes, Tag } from '../ui';
import { displayOriginal, displayText, isFigures } from './display';
import { summarize } from './json/summary';
import { MatchedText, NestedMatch } from './Matched';
import './cell-value.css';

interface CellValueProps {
  type: FieldType;
  /** The name of the cell's field, to have what the search looks for marked. */
  field?: string;
  cell: Cell;
  problem?: Pick<CellProblem, 'original' | 'reason'>;
  matchedTags?: readonly string[];
  onTagClick?: (tag: string, event: MouseEvent) => void;
}

const MOST_TAGS_SHOWN = 12;
/** A longer item is a sentence, in which a match must be pointed out. A shorter one is tinted as a whole. */
const LONGEST_PLAIN_TAG = 32;
const TAGS_IN_VIEW = 3;
const LONGEST_TOOLTIP = 1000;

/** A stored value on one line, drawn so that unknown, 0, no, "" and [] cannot be taken for one another. */
export function CellValue({ type, field, cell, problem, ...tagProps }: CellValueProps): ReactNode {
  const zone = useZone();
  if (cell === null && problem) {
    return (
      <span className="value problem" title={problem.reason}>
        <TriangleAlert size={13} role="img" aria-label="Problem:" />
        <span className="truncate">{displayOriginal(problem.original)}</span>
      </span>
    );
  }
  if (cell === null) return <span className="value unknown">unknown</span>;
  if (cell.length === 0) return <span className="value empty">{cell === '' ? 'empty text' : 'no tags'}</span>;
  if (Array.isArray(cell)) return <Tags field={field} tags={cell} {...tagProps} />;
  if (type === 'jsonb') return <JsonValue field={field} json={cell} />;
  const text = displayText(type, cell, zone);
  return (
    <span
      className={classes('value text', isFigures(type) && 'numeric')}
      title={cell.length > 12 ? shorten(formatCell(type, cell, zone), LONGEST_TOOLTIP) : undefined}
    >
      <MatchedText field={field} text={type === 'text' ? cell : text}>
        {text}
      </MatchedText>
    </span>
  );
}

/** In the grid, a list or an object is summed up as `3 ▸ Bite, Claw, Fire Breath`. Elsewhere the exact value matters. */
function JsonValue({ field, json }: { field: string | undefined; json: string }): ReactNode {
  const summary = useMemo(() => (field === undefined ? null : summarize(json)), [field, json]);
  if (summary?.text === '')
    return <span className="value empty">{summary.count === 0 ? 'empty list' : 'empty object'}</span>;
  return (
    <span className={classes('value text', !summary && 'mono')} title={shorten(summary?.text ?? json, LONGEST_TOOLTIP)}>
      <NestedMatch field={field} json={json}>
        {summary && (
          <span className="muted numeric">{summary.count !== undefined && `${formatCount(summary.count)} `}▸ </span>
        )}
        {summary?.text ?? displayText('jsonb', json, 'UTC')}
      </NestedMatch>
    </span>
  );
}

type TagsProps = Pick<CellValueProps, 'field' | 'matchedTags' | 'onTagClick'> & { tags: (string | null)[] };

function Tags({ field, tags, matchedTags, onTagClick }: TagsProps): ReactNode {
  const hidden = tags.length - MOST_TAGS_SHOWN;
  const shown = withMatchesInView(tags, matchedTags).slice(0, MOST_TAGS_SHOWN);
  return (
    <span className="value tags" title={shorten(tags.join(', '), LONGEST_TOOLTIP)}>
      {[...shown.entries()].map(([place, tag]) =>
        tag === null ? (
          <CellValue key={place} type="text" cell={null} />
        ) : (
          <Tag
            key={place}
            tone={matchedTags?.includes(tag) ? 'matched' : undefined}
            tabIndex={-1}
            mark={(shown) =>
              tag.length > LONGEST_PLAIN_TAG ? (
                <MatchedText field={field} text={tag}>
                  {shown}
                </MatchedText>
              ) : (
                shown
              )
            }
            onClick={onTagClick && ((event) => onTagClick(tag, event))}
          >
            {tag}
          </Tag>
        ),
      )}
      {hidden > 0 && <span className="muted">+{formatCount(hidden)}</span>}
    </span>
  );
}

/** The stored order, unless that would leave a matching tag beyond the cell's edge. */
function withMatchesInView(tags: (string | null)[], matchedTags: readonly string[] = []): (string | null)[] {
  const matches = (tag: string | null): boolean => tag !== null && matchedTags.includes(tag);
  if (matchedTags.length === 0 || tags.findLastIndex(matches) < TAGS_IN_VIEW) return tags;
  return [...tags.filter(matches), ...tags.filter((tag) => !matches(tag))];
}
