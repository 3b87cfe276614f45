/** Undefined for text that is not valid JSON. Numbers may be rounded, so it serves to tell what a value is. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|true|false/g;

/** Replaces each key, string, number and boolean of valid JSON, all given in their JSON spelling. */
export function mapScalars(json: string, replace: (scalar: string) => string): string {
  return json.replace(SCALAR, replace);
}

/** Like `parseJson`, but numbers and booleans come as their text, so that no digit is lost. */
export function parseJsonAsTexts(json: string): unknown {
  if (parseJson(json) === undefined) return undefined;
  return JSON.parse(mapScalars(json, (scalar) => (scalar.startsWith('"') ? scalar : `"${scalar}"`)));
}

/** Whether a text is the JSON of a list or an object. */
export function holdsStructure(text: string): boolean {
  return /^\s*[[{]/.test(text) && parseJson(text) !== undefined;
}
