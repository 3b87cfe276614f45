import type { Cell, Field, FieldType, KeyPath } from '../../shared/tables';
import { cellToJson } from '../../shared/types';

/** A key of a record. Imported records may have had a value there, or an object, or some the one and some the other. */
interface Branch {
  /** The key in quotes, with its colon. */
  opening: string;
  value?: { position: number; type: FieldType; name: string };
  /** Where the value goes in a row that has both it and the object. */
  spareOpening?: string;
  children: Map<string, Branch>;
}

function newBranch(key: string): Branch {
  return { opening: `${JSON.stringify(key)}:`, children: new Map() };
}

function branchAt(root: Branch, path: KeyPath): Branch {
  return path.reduce((parent, key) => {
    const child = parent.children.get(key) ?? newBranch(key);
    parent.children.set(key, child);
    return child;
  }, root);
}

function freeKey(parent: Branch, name: string): string {
  let key = name;
  for (let number = 2; parent.children.has(key); number++) key = `${name}_${number}`;
  return key;
}

/** Two fields can claim one key, after a rename or a second import. The later one then goes by its own name. */
function layOut(fields: readonly Field[]): Branch {
  const root = newBranch('');
  const displaced: NonNullable<Branch['value']>[] = [];
  for (const [position, { name, type, sources }] of fields.entries()) {
    const branch = branchAt(root, sources[0]?.length ? sources[0] : [name]);
    if (branch.value) displaced.push({ position, type, name });
    else branch.value = { position, type, name };
  }
  for (const value of displaced) branchAt(root, [freeKey(root, value.name)]).value = value;
  addSpareKeys(root);
  return root;
}

function addSpareKeys(parent: Branch): void {
  for (const branch of parent.children.values()) {
    if (branch.value && branch.children.size > 0) {
      branch.spareOpening = newBranch(freeKey(parent, branch.value.name)).opening;
    }
    addSpareKeys(branch);
  }
}

/** Postgres's `json` keeps the line breaks that it was given, and JSON Lines cannot have them. */
function valueJson(type: FieldType, cell: Cell): string {
  const json = cellToJson(type, cell);
  return type === 'jsonb' ? json.replace(/[\r\n]/g, ' ') : json;
}

function writeObject(parent: Branch, cells: readonly Cell[]): { json: string; isKnown: boolean } {
  let members = '';
  let isKnown = false;
  for (const { opening, value, spareOpening, children } of parent.children.values()) {
    const cell = value ? (cells[value.position] ?? null) : null;
    const json = value && cell !== null ? valueJson(value.type, cell) : undefined;
    const nested = children.size > 0 ? writeObject({ opening, children }, cells) : undefined;
    members += `,${opening}${nested?.isKnown ? nested.json : (json ?? 'null')}`;
    if (nested?.isKnown && json !== undefined) members += `,${spareOpening}${json}`;
    isKnown ||= json !== undefined || nested?.isKnown === true;
  }
  return { json: `{${members.slice(1)}}`, isKnown };
}

/** Gives what writes a row as one line of JSON, with the original keys and nesting. Numbers never leave their text. */
function recordWriter(fields: readonly Field[]): (cells: readonly Cell[]) => string {
  const root = layOut(fields);
  return (cells) => writeObject(root, cells).json;
}

export async function* writeJson(fields: readonly Field[], batches: AsyncIterable<Cell[][]>): AsyncGenerator<string> {
  const record = recordWriter(fields);
  let separator = '';
  yield '[';
  for await (const rows of batches) {
    yield `${separator}\n${rows.map(record).join(',\n')}`;
    separator = ',';
  }
  yield '\n]\n';
}

export async function* writeJsonLines(
  fields: readonly Field[],
  batches: AsyncIterable<Cell[][]>,
): AsyncGenerator<string> {
  const record = recordWriter(fields);
  for await (const rows of batches) yield `${rows.map(record).join('\n')}\n`;
}
