/** Undefined for text that is not valid JSON. Numbers may be rounded, so it serves to tell what a value is. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
