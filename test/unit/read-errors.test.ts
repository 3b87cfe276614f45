import { expect, test } from 'vitest';
import { explainReadError } from '../../electron/import/containers/source';

const failure = (code) => Object.assign(new Error('raw'), { code });

test.each([
  ['ENOENT', 'not-found', 'a.json or its folder does not exist.'],
  ['Z_DATA_ERROR', 'invalid-file', 'a.json is a damaged gzip file.'],
  ['EHOSTDOWN', 'invalid-file', 'a.json could not be read (EHOSTDOWN).'],
  ['ETIMEDOUT', 'invalid-file', 'a.json could not be read (ETIMEDOUT).'],
])('%s in reading a file to import is told as the fault of that file', (code, kind, message) => {
  expect(explainReadError(failure(code), 'a.json')).toMatchObject({ kind, message });
});

test('a bug is not blamed on the file', () => {
  const bug = failure('ERR_INVALID_ARG_TYPE');
  expect(explainReadError(bug, 'a.json')).toBe(bug);
});
