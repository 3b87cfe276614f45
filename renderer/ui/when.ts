/** A short spelling of a time in a zone, which leaves out the year and the day where they are the present ones. */
export function formatWhen(iso: string, timeZone: string): string {
  const format = (date: Date, parts: Intl.DateTimeFormatOptions): string =>
    date.toLocaleString('en-GB', { timeZone, ...parts });
  const [then, now] = [new Date(iso), new Date()];
  const isPresent = (parts: Intl.DateTimeFormatOptions): boolean => format(then, parts) === format(now, parts);
  const clock = format(then, { timeStyle: 'short' });
  if (isPresent({ dateStyle: 'short' })) return `Today ${clock}`;
  const year = isPresent({ year: 'numeric' }) ? undefined : 'numeric';
  return `${format(then, { day: 'numeric', month: 'short', year })} ${clock}`;
}
