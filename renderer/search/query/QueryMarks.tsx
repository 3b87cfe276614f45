import type { ReactNode } from 'react';
import { namesFieldOf } from '../../../shared/query/fields';
import { type Span, type Token, tokenize } from '../../../shared/query/tokens';
import type { Table } from '../../../shared/tables';

function lookOf(token: Token, before: Token | undefined): string {
  if (token.kind !== 'term') return 'query-sign';
  return before?.kind === 'not' ? 'query-chip excluded' : token.field ? 'query-chip test' : 'query-chip';
}

/** The query cut into pieces, each with its class. A minus joins the chip that it touches. */
function piecesOf(query: string, { fields }: Table): (Span & { look?: string })[] {
  const tokens = tokenize(query, namesFieldOf(fields));
  const pieces: (Span & { look?: string })[] = [];
  for (const [position, token] of tokens.entries()) {
    const before = tokens[position - 1];
    const isJoined = token.kind === 'term' && before?.kind === 'not' && before.end === token.start;
    if (isJoined) pieces.pop();
    const { start } = isJoined ? before : token;
    pieces.push({ start: pieces.at(-1)?.end ?? 0, end: start }, { start, end: token.end, look: lookOf(token, before) });
  }
  return [...pieces, { start: pieces.at(-1)?.end ?? 0, end: query.length }].filter(({ start, end }) => start < end);
}

function underlined(query: string, { start, end }: Span, mistake: Span | undefined): ReactNode {
  const [from, to] = [Math.max(start, mistake?.start ?? end), Math.min(end, mistake?.end ?? start)];
  if (from >= to) return query.slice(start, end);
  return (
    <>
      {query.slice(start, from)}
      <span className="query-mistake">{query.slice(from, to)}</span>
      {query.slice(to, end)}
    </>
  );
}

/** The query with its terms drawn as chips. Every character keeps its width, so it can lie under a real text box. */
export function QueryMarks({ query, table, mistake }: { query: string; table: Table; mistake?: Span }): ReactNode {
  return piecesOf(query, table).map((piece) => (
    <span key={piece.start} className={piece.look}>
      {underlined(query, piece, mistake)}
    </span>
  ));
}
