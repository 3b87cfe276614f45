import { TagwellError } from '../../../shared/errors';

/** A kind of file that Tagwell knows and does not read. */
interface OtherKind {
  pattern: RegExp;
  what: string;
  remedy: string;
  /** The title rows of a table can look like it. */
  mayBeTitles?: boolean;
}

const UNPACK = 'Unpack it, and import the files inside.';
const CONVERT = 'Export the data as JSON, CSV or xlsx, and import that.';

/** By their first bytes, in hexadecimal. */
const BINARY_KINDS: OtherKind[] = [
  {
    pattern: /^(425a68|fd377a585a|28b52ffd|377abcaf|52617221)/,
    what: 'an archive that is neither zip nor gzip',
    remedy: UNPACK,
  },
  { pattern: /^.{514}7573746172/, what: 'a tar archive', remedy: UNPACK },
  { pattern: /^25504446/, what: 'a PDF document', remedy: CONVERT },
  { pattern: /^(89504e47|ffd8ff|47494638)/, what: 'a picture', remedy: 'Choose a JSON, CSV or Excel file.' },
  { pattern: /^50415231/, what: 'a Parquet file', remedy: CONVERT },
  { pattern: /^53514c69746520/, what: 'an SQLite database', remedy: CONVERT },
  {
    pattern: /^d0cf11e0/,
    what: 'an Office document that is encrypted with a password, or is in an old format such as xls',
    remedy: 'Open it, and save it as xlsx with no password, or as CSV.',
  },
];

const TEXT_KINDS: OtherKind[] = [
  {
    pattern: /^(<!--.*?-->\s*)*<(!doctype html|html|head|body)/is,
    what: 'an HTML page',
    remedy: 'The server probably sent a sign-in or error page in place of the data. Download it again.',
  },
  { pattern: /^<[?!a-z]/i, what: 'XML', remedy: CONVERT },
  { pattern: /^\{\\rtf/, what: 'a rich-text document', remedy: 'Save it as plain text, and import that.' },
  {
    pattern: /^version https:\/\/git-lfs/,
    what: 'a Git LFS pointer',
    remedy: 'Fetch the real file with git lfs pull.',
  },
  {
    pattern: /^(\(?function\b|(var|let|const|export|import|module)[ .][^\n]*[=({;])/,
    what: 'JavaScript that does more than name a value',
    remedy: 'Tagwell runs no code. Save the value by itself, and import that.',
    mayBeTitles: true,
  },
  { pattern: /^(---\s*\n|(- )?[\w-]+: [^\n]*\n\s*(- )?[\w-]+:)/, what: 'YAML', remedy: CONVERT, mayBeTitles: true },
];

function refuse(name: string, kind: OtherKind | undefined): void {
  if (kind)
    throw new TagwellError('invalid-file', `${name} is ${kind.what}, which Tagwell does not read.`, kind.remedy);
}

export function refuseBinaryKinds(name: string, head: Uint8Array): void {
  const hex = Buffer.from(head.subarray(0, 300)).toString('hex');
  refuse(
    name,
    BINARY_KINDS.find(({ pattern }) => pattern.test(hex)),
  );
}

export function textKindOf(head: string): OtherKind | undefined {
  const start = head.slice(0, 2000).trimStart();
  return TEXT_KINDS.find(({ pattern }) => pattern.test(start));
}

export function refuseTextKinds(name: string, head: string): void {
  refuse(name, textKindOf(head));
}
