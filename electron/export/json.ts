import type { Field, FieldType, KeyPath } from '../../shared/tables';
import { JsonBytes } from './json-bytes';
import type { BinaryRow, ExportedRows } from './rows';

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

/** A branch in the form that writes fast. Each opening starts with its comma. */
interface Member {
  opening: Buffer;
  spareOpening: Buffer;
  /** The place of its value in a row, or -1 if it has none. */
  position: number;
  type: FieldType;
  members: Member[];
  /** The places of all values beneath it. */
  nested: number[];
}

function membersOf({ children }: Branch): Member[] {
  return [...children.values()].map((branch, index) => {
    const members = membersOf(branch);
    return {
      opening: Buffer.from(`${index > 0 ? ',' : ''}${branch.opening}`),
      spareOpening: Buffer.from(`,${branch.spareOpening ?? ''}`),
      position: branch.value?.position ?? -1,
      type: branch.value?.type ?? 'text',
      members,
      nested: members.flatMap(({ position, nested }) => (position < 0 ? nested : [position, ...nested])),
    };
  });
}

const [OPEN, CLOSE, NULL] = [Buffer.from('{'), Buffer.from('}'), Buffer.from('null')];

function writeObject(out: JsonBytes, members: readonly Member[], row: BinaryRow): void {
  const { bytes, starts, lengths } = row;
  out.write(OPEN);
  for (const member of members) {
    const { position, nested } = member;
    const length = position < 0 ? -1 : (lengths[position] as number);
    const hasObject = nested.length > 0 && nested.some((inner) => (lengths[inner] as number) >= 0);
    out.write(member.opening);
    if (hasObject) writeObject(out, member.members, row);
    else if (length < 0) out.write(NULL);
    if (length < 0) continue;
    if (hasObject) out.write(member.spareOpening);
    out.writeValue(member.type, bytes, starts[position] as number, length);
  }
  out.write(CLOSE);
}

/** Writes each row as one line of JSON, with the original keys and nesting. Numbers never leave their text. */
async function* writeRecords(
  fields: readonly Field[],
  rows: ExportedRows,
  around: { first: string; others: string; after: string },
): AsyncGenerator<Buffer> {
  const members = membersOf(layOut(fields));
  const [others, after] = [Buffer.from(around.others), Buffer.from(around.after)];
  const out = new JsonBytes();
  let before = Buffer.from(around.first);
  const writeRow = (row: BinaryRow): void => {
    out.write(before);
    writeObject(out, members, row);
    out.write(after);
    before = others;
  };
  for await (const _ of rows.visitAsBytes(writeRow)) yield out.take();
}

export async function* writeJson(fields: readonly Field[], rows: ExportedRows): AsyncGenerator<string | Buffer> {
  yield '[';
  yield* writeRecords(fields, rows, { first: '\n', others: ',\n', after: '' });
  yield '\n]\n';
}

export function writeJsonLines(fields: readonly Field[], rows: ExportedRows): AsyncGenerator<Buffer> {
  return writeRecords(fields, rows, { first: '', others: '', after: '\n' });
}
