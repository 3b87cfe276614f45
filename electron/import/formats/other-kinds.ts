import { TagwellError } from '../../../shared/errors';

type Kind = [pattern: RegExp, what: string, remedy: string];

const UNPACK = 'Unpack it, and import the JSON files inside.';
const CONVERT = 'Export the data as JSON or JSON Lines, and import that.';

/** By their first bytes, in hexadecimal. */
const BINARY_KINDS: Kind[] = [
  [/^504b0304/, 'a ZIP archive or an Office document', `${UNPACK} From a spreadsheet, export JSON.`],
  [/^(425a68|fd377a585a|28b52ffd|377abcaf|52617221)/, 'an archive in a format other than gzip', UNPACK],
  [/^.{514}7573746172/, 'a tar archive', UNPACK],
  [/^25504446/, 'a PDF document', CONVERT],
  [/^(89504e47|ffd8ff|47494638)/, 'a picture', 'Choose a JSON file.'],
  [/^50415231/, 'a Parquet file', CONVERT],
  [/^53514c69746520/, 'an SQLite database', CONVERT],
  [/^d0cf11e0/, 'an Office document', CONVERT],
];

const TEXT_KINDS: Kind[] = [
  [
    /^(<!--.*?-->\s*)*<(!doctype html|html|head|body)/is,
    'an HTML page',
    'The server probably sent a sign-in or error page in place of the data. Download it again.',
  ],
  [/^<[?!a-z]/i, 'XML', CONVERT],
  [/^\{\\rtf/, 'a rich-text document', 'Save it as plain text, and import that.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the real file with git lfs pull.'],
  [
    /^([\w$.]+\s*\(|(var|let|const|export|module)\b[^\n]*?)\s*[[{]/,
    'JavaScript',
    'Remove the code around the JSON value.',
  ],
  [/^(---\s*\n|(- )?[\w-]+: [^\n]*\n\s*(- )?[\w-]+:)/, 'YAML', CONVERT],
  [/^[^[{\n/][^\n{]*[,;\t][^\n{]*[^\n,\r]\r?\n[^\n{]*[,;\t]/, 'CSV or another table of plain text', CONVERT],
];

function refuse(name: string, kinds: readonly Kind[], text: string): void {
  const kind = kinds.find(([pattern]) => pattern.test(text));
  if (kind) throw new TagwellError('invalid-file', `${name} is ${kind[1]}, not JSON.`, kind[2]);
}

export function refuseBinaryKinds(name: string, head: Uint8Array): void {
  refuse(name, BINARY_KINDS, Buffer.from(head.subarray(0, 300)).toString('hex'));
}

export function refuseTextKinds(name: string, head: string): void {
  refuse(name, TEXT_KINDS, head.slice(0, 2000).trimStart());
}
