/** The zone in which times are shown and typed. */
export function useZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}
