import type { TableRef } from '../../shared/tables';

const MOST_RECENT = 8;

// Kept on this computer, so that searching writes nothing to a server.
function keyOf({ schema, name }: TableRef): string {
  return `recent-queries ${JSON.stringify([schema, name])}`;
}

/** The latest first. */
export function recentQueries(table: TableRef): string[] {
  return localStorage.getItem(keyOf(table))?.split('\n') ?? [];
}

export function rememberQuery(table: TableRef, query: string): void {
  if (query === '' || query.length > 2000) return;
  const others = recentQueries(table).filter((other) => other !== query);
  localStorage.setItem(keyOf(table), [query, ...others].slice(0, MOST_RECENT).join('\n'));
}
