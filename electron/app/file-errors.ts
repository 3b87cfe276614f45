import { type ErrorKind, TagwellError } from '../../shared/errors';

/** The `code` of a failed system call or of an error that Postgres sent. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const FAULTS: [codes: RegExp, kind: ErrorKind, message: (path: string) => string, remedy: string][] = [
  [/^(ENOSPC|EDQUOT|EFBIG)$/, 'disk-full', (path) => `The disk has no room for ${path}.`, 'Free some space.'],
  [
    /^(EACCES|EPERM|EROFS)$/,
    'invalid-file',
    (path) => `Tagwell is not allowed to use ${path}.`,
    'Check its permissions, or choose another place.',
  ],
  [/^(ENOENT|ENOTDIR)$/, 'not-found', (path) => `${path} or its folder does not exist.`, 'Check the path.'],
  [/^EISDIR$/, 'invalid-file', (path) => `${path} is a folder.`, 'Name a file.'],
  [/^EBUSY$/, 'locked', (path) => `Another program has ${path} open.`, 'Close it there, and try again.'],
  [/^ENAMETOOLONG$/, 'invalid-file', (path) => `The name ${path} is too long.`, 'Choose a shorter one.'],
  [/^EIO$/, 'invalid-file', (path) => `The disk that holds ${path} failed.`, 'Check it, or use another.'],
  [/^ELOOP$/, 'invalid-file', (path) => `${path} is a link that leads back to itself.`, 'Name the file itself.'],
  [
    /^(ENXIO|ENODEV|ESTALE|EMFILE|ENFILE|EINVAL|EAGAIN|ETXTBSY|UNKNOWN)$/,
    'invalid-file',
    (path) => `The system cannot open ${path}.`,
    'Check that its drive is connected and no program locks it.',
  ],
];

/** Turns a foreseeable failure to read or write `path` into a cause and a remedy. Any other is returned as it is. */
export function explainFileError(error: unknown, path: string): unknown {
  const fault = FAULTS.find(([codes]) => codes.test(errorCode(error) ?? ''));
  if (!fault) return error;
  const [, kind, message, remedy] = fault;
  return new TagwellError(kind, message(path), remedy, { cause: error });
}
