import { expect, test } from 'vitest';
import { keyringSecrets } from '../../electron/desktop/secrets';

const seal = (mark, text) => Buffer.from(mark + [...text].reverse().join(''));
const unseal = (sealed) => [...sealed.toString().slice(3)].reverse().join('');
const older = (mark) => ({ encryptString: (text) => seal(mark, text), decryptString: unseal });
const newer = (mark) => ({
  encryptStringAsync: async (text) => seal(mark, text),
  decryptStringAsync: async (sealed) => ({ result: unseal(sealed) }),
});

test.each([
  ['linux', older('v11')],
  ['linux', newer('v11')],
  ['darwin', newer('v10')],
])('a keyring on %s gives back what it was given', async (platform, storage) => {
  const secrets = keyringSecrets(storage, platform);
  expect(await secrets.decrypt(await secrets.encrypt('pässword'))).toBe('pässword');
});

test.each([older('v10'), newer('v10')])('the public key of a Linux without a keyring is none', async (storage) => {
  expect(await keyringSecrets(storage, 'linux').encrypt('password')).toBeNull();
});

test('a keyring that will not open is none', async () => {
  const refuse = () => {
    throw new Error('Encryption is not available.');
  };
  const secrets = keyringSecrets({ encryptString: refuse, decryptString: refuse }, 'linux');
  expect([await secrets.encrypt('password'), await secrets.decrypt('djExeA==')]).toEqual([null, null]);
});
