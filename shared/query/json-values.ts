import type { KeyPath } from '../tables';

/** A text, number or truth value inside JSON. Lists leave no trace in its path. */
export interface PlainValue {
  path: KeyPath;
  text: string;
}

const TEXT_OR_NUMBER = /"(?:[^"\\]+|\\.)*"|-?\d[\d.eE+-]*/g;

/** Every plain value in a valid JSON text, in order. Numbers are put in quotes first, so that they keep their digits. */
export function plainValuesIn(json: string): PlainValue[] {
  const values: PlainValue[] = [];
  const whole: unknown = JSON.parse(json.replace(TEXT_OR_NUMBER, (part) => (part[0] === '"' ? part : `"${part}"`)));
  const waiting: [unknown, KeyPath][] = [[whole, []]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [value, path] = next;
    if (value === null) continue;
    if (typeof value !== 'object') values.push({ path, text: String(value) });
    else {
      for (const [key, inner] of Object.entries(value).reverse()) {
        waiting.push([inner, Array.isArray(value) ? path : [...path, key]]);
      }
    }
  }
  return values;
}
