/** `1,204`. The first use of a locale takes 30 ms, which a command is spared for a whole number. */
export function formatCount(count: number): string {
  return Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : count.toLocaleString('en-US');
}

/** `1 row`, `1,204 rows`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function shorten(text: string, length = 60): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).toWellFormed()}…`;
}

/** Takes the password out of a URL or a connection string, which a slip may have put where a name or a path belongs. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/(\w:[/\\]{1,2}[^:/\\\s@]*):\S*@/g, '$1:…@')
    .replace(/\b((?:ssl)?password\s*=\s*)('[^']*'|[^\s&”]+)/gi, '$1…');
}

/** A user's text, set off and cut to fit inside a message. */
export function quoted(text: string): string {
  return `“${shorten(withoutPasswords(text))}”`;
}

/** `a, b, c and 4 more`. */
export function listed(items: readonly string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return plural(bytes, 'byte');
  const power = Math.min(4, Math.floor(Math.log10(bytes) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(amount < 10 ? 1 : 0)} ${['kB', 'MB', 'GB', 'TB'][power - 1]}`;
}
