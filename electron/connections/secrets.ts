/** The system keyring. Each answers with null if there is none, or if it will not open. */
export interface Secrets {
  encrypt(text: string): Promise<string | null>;
  decrypt(sealed: string): Promise<string | null>;
}
