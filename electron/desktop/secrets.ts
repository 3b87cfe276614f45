import type { SafeStorage } from 'electron';
import type { Secrets } from '../connections/secrets';

/** The system keyring. Electron has had the asynchronous calls since 42, and drops the others in 46. */
export function keyringSecrets(storage: SafeStorage, platform: NodeJS.Platform): Secrets {
  const isAsync = typeof storage.encryptStringAsync === 'function';
  return {
    async encrypt(text) {
      try {
        const sealed = isAsync ? await storage.encryptStringAsync(text) : storage.encryptString(text);
        // With no keyring, Linux falls back on a key that everyone knows, and marks the result so.
        return platform === 'linux' && sealed.toString('latin1', 0, 3) === 'v10' ? null : sealed.toString('base64');
      } catch {
        return null;
      }
    },
    async decrypt(text) {
      try {
        const sealed = Buffer.from(text, 'base64');
        return isAsync ? (await storage.decryptStringAsync(sealed)).result : storage.decryptString(sealed);
      } catch {
        return null;
      }
    },
  };
}
