import { jsonLanguage } from '@codemirror/lang-json';
import { parseJson } from '../../../shared/types/json-text';

type SyntaxNode = ReturnType<typeof jsonLanguage.parser.parse>['topNode'];

/** A value inside a text of JSON. It is changed by replacing its part of the text, so all others keep every digit. */
export interface JsonNode {
  kind: 'object' | 'list' | 'text' | 'plain';
  from: number;
  to: number;
  /** Its key in an object. An item of a list has none. */
  key?: string;
  children: () => JsonNode[];
}

const KINDS: Record<string, JsonNode['kind']> = {
  Object: 'object',
  Array: 'list',
  String: 'text',
  Number: 'plain',
  True: 'plain',
  False: 'plain',
  Null: 'plain',
};

/** Null unless the text is valid JSON. */
export function rootOf(json: string): JsonNode | null {
  if (parseJson(json) === undefined) return null;
  return valuesIn(json, jsonLanguage.parser.parse(json).topNode)[0] ?? null;
}

function valuesIn(json: string, parent: SyntaxNode): JsonNode[] {
  const values: JsonNode[] = [];
  for (let child = parent.firstChild; child; child = child.nextSibling) {
    const name = child.name === 'Property' ? child.firstChild : null;
    const node = name ? child.lastChild : child;
    const kind = node && KINDS[node.name];
    if (!node || !kind) continue;
    const key: string | undefined = name ? JSON.parse(json.slice(name.from, name.to)) : undefined;
    values.push({ kind, from: node.from, to: node.to, key, children: () => valuesIn(json, node) });
  }
  return values;
}

export function withValue(json: string, { from, to }: JsonNode, value: string): string {
  return json.slice(0, from) + value + json.slice(to);
}

/** Where a text first stops being JSON, or null if it is valid or blank. */
export function findMistake(json: string): { at: number; message: string } | null {
  if (json.trim() === '' || parseJson(json) !== undefined) return null;
  const cursor = jsonLanguage.parser.parse(json).cursor();
  while (!cursor.type.isError && cursor.next());
  const at = cursor.type.isError ? cursor.from : 0;
  const [found] = json.slice(at).trimStart();
  const line = json.slice(0, found ? json.indexOf(found, at) : json.trimEnd().length).split('\n').length;
  const what = found
    ? `${found} does not belong here. Look for a missing or spare comma, quote or bracket.`
    : 'The text ends too soon. Look for a missing quote or bracket.';
  return { at: found ? json.indexOf(found, at) : json.trimEnd().length - 1, message: `Line ${line}: ${what}` };
}
