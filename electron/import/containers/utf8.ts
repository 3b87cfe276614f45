import { isUtf8 } from 'node:buffer';

function declaredLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

/** The length of the UTF-8 character at `at`, or 0 if there is none. */
export function characterLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return 1;
  const length = declaredLength(lead);
  return length > 1 && at + length <= bytes.length && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

/** Cuts chunks anew so that none ends inside a character. */
export async function* wholeCharacters(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    let cut = bytes.length;
    for (let back = 1; back <= 3 && back <= bytes.length; back++) {
      if (declaredLength(bytes[bytes.length - back] as number) > back) cut = bytes.length - back;
    }
    held = Uint8Array.from(bytes.subarray(cut));
    yield bytes.subarray(0, cut);
  }
  if (held.length > 0) yield held;
}
