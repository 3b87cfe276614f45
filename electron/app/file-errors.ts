import { TagwellError } from '../../shared/errors';

/** The `code` of a failed system call or of an error that Postgres sent. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Turns a foreseeable failure to read or write `path` into a cause and a remedy. Any other is returned as it is. */
export function explainFileError(error: unknown, path: string): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const cause = { cause: error };
  switch (errorCode(error)) {
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new TagwellError(
        'disk-full',
        `The disk has no room for ${path}.`,
        'Free some space and try again.',
        cause,
      );
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return new TagwellError(
        'invalid-file',
        `Tagwell is not allowed to use ${path}.`,
        'Check its permissions, or choose another place.',
        cause,
      );
    case 'ENOENT':
    case 'ENOTDIR':
      return new TagwellError('not-found', `${path} or its folder does not exist.`, 'Check the path.', cause);
    case 'EISDIR':
      return new TagwellError('invalid-file', `${path} is a folder.`, 'Name a file.', cause);
    case 'EBUSY':
      return new TagwellError('locked', `Another program has ${path} open.`, 'Close it there, and try again.', cause);
    case 'ENAMETOOLONG':
      return new TagwellError('invalid-file', `The name ${path} is too long.`, 'Choose a shorter one.', cause);
    case 'EIO':
      return new TagwellError(
        'invalid-file',
        `The disk that holds ${path} failed.`,
        'Check it, or use another.',
        cause,
      );
    default:
      return error;
  }
}
