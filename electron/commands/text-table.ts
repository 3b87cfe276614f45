import { shorten } from '../../shared/wording';

/** Lines rows up under a header for a terminal. Control characters in users' text are shown, not obeyed. */
export function textTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const visible = (text: string): string =>
    shorten(text, 80).replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
  const lines = [header, ...rows].map((cells) => cells.map(visible));
  const widths = header.map((_, column) =>
    lines.reduce((most, cells) => Math.max(most, cells[column]?.length ?? 0), 0),
  );
  const pad = (cells: string[]): string => cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return lines.map((cells) => pad(cells).trimEnd()).join('\n');
}
