import { type ReactNode, useMemo } from 'react';
import { matchInJson, type Sought, soughtByField, spansIn } from '../../shared/query/marks';
import type { Span } from '../../shared/query/tokens';
import { useResults } from '../session/results';
import { MarkedText } from './MarkedText';
import './matched.css';

/** Looking through more of one cell would slow the scrolling. */
const LONGEST_SEARCHED = 200_000;
const LONGEST_SHOWN = 400;
/** A match that starts later than this could lie beyond the cell's edge, so the text is shown from shortly before it. */
const IN_VIEW = 18;
const LEAD = 8;

const soughtByQuestion = new WeakMap<object, Map<string, Sought[]>>();

/** What the search whose rows are on show looks for in a field. */
function useSought(field: string | undefined): Sought[] | undefined {
  return useResults(({ shown }) => {
    if (!shown || field === undefined) return undefined;
    const sought = soughtByQuestion.get(shown) ?? soughtByField(shown.search.query, shown.table.fields);
    soughtByQuestion.set(shown, sought);
    return sought.get(field);
  });
}

function Excerpt({ text, spans }: { text: string; spans: readonly Span[] }): ReactNode {
  const first = spans[0]?.start ?? 0;
  const lead =
    first <= IN_VIEW
      ? text.slice(0, first)
      : `…${text.slice(first - LEAD, first).replace(/^\S*\s(?=\S)|^[\udc00-\udfff]/, '')}`;
  const shown = (lead + text.slice(first, first + LONGEST_SHOWN)).replace(/[\r\n]/g, ' ');
  const moved = spans.map(({ start, end }) => ({
    start: start - first + lead.length,
    end: end - first + lead.length,
  }));
  return (
    <span className="matched-text">
      <MarkedText text={shown} spans={moved.filter(({ start }) => start < shown.length)} />
    </span>
  );
}

interface MatchedProps {
  /** Without it, nothing is marked. */
  field: string | undefined;
  /** What is shown where the search matches nothing in the value. */
  children: ReactNode;
}

/** A text on one line, with what the search looks for marked and brought into view. */
export function MatchedText({ field, text, children }: MatchedProps & { text: string }): ReactNode {
  const sought = useSought(field);
  const spans = useMemo(() => (sought ? spansIn(text.slice(0, LONGEST_SEARCHED), sought) : []), [text, sought]);
  return spans.length > 0 ? <Excerpt text={text} spans={spans} /> : children;
}

/** Points out a match inside a JSON value by its key, ahead of the summary: `motivation: …of the photoelectric effect`. */
export function NestedMatch({ field, json, children }: MatchedProps & { json: string }): ReactNode {
  const sought = useSought(field);
  const match = useMemo(
    () => (sought && json.length <= LONGEST_SEARCHED ? matchInJson(json, sought) : null),
    [json, sought],
  );
  if (!match) return children;
  return (
    <>
      {match.path.length > 0 && <span className="muted matched-text">{match.path.at(-1)}: </span>}
      <Excerpt {...match} />
      <span className="muted"> · {children}</span>
    </>
  );
}
