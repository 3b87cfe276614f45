import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { UTF_8, WESTERN } from './decode';
import { characterLength, wholeCharacters } from './utf8';

/** Tells UTF-16 and UTF-32 by a byte-order mark, or by the zeros around the ASCII that JSON starts with. */
export function wideEncoding(head: Uint8Array): string | undefined {
  const start = Buffer.from(head.subarray(0, 4)).toString('hex');
  if (/^(fffe|(?!00)..00)0000$/.test(start)) return 'UTF-32LE';
  if (/^0000(feff|00(?!00)..)$/.test(start)) return 'UTF-32BE';
  if (/^(fffe|(?!00)..00)/.test(start)) return 'UTF-16LE';
  return /^(feff|00(?!00))/.test(start) ? 'UTF-16BE' : undefined;
}

const [SPACE, COMMA] = [32, 44];
const TEXT_ENDS = new Set(Buffer.from('"\t\r\n;'));
const SAMPLE_BYTES = 64 * 1024;
const EVIDENCE_ENOUGH = 200_000;

interface Evidence {
  /** Well-formed UTF-8 characters beyond ASCII. */
  wellFormed: number;
  stray: number;
  /** The strings that hold stray bytes. Keys and punctuation would make every file look English. */
  sample: Buffer;
}

/** Whether a string of JSON or a cell of CSV ends here. */
function endsText(chunk: Uint8Array, at: number): boolean {
  return TEXT_ENDS.has(chunk[at] as number) || (chunk[at] === COMMA && chunk[at + 1] !== SPACE);
}

async function gather(chunks: AsyncIterable<Uint8Array>): Promise<Evidence> {
  const strings: Uint8Array[] = [];
  let [wellFormed, stray, sampled] = [0, 0, 0];
  for await (const chunk of wholeCharacters(chunks)) {
    if (isAscii(chunk)) continue;
    let sampledTo = 0;
    for (let at = 0; at < chunk.length; ) {
      const length = characterLength(chunk, at);
      if (length > 1) wellFormed++;
      if (length === 0) stray++;
      if (length === 0 && at >= sampledTo && sampled < SAMPLE_BYTES) {
        let start = at;
        while (start > 0 && !endsText(chunk, start - 1)) start--;
        for (sampledTo = at; sampledTo < chunk.length && !endsText(chunk, sampledTo); ) sampledTo++;
        const text = chunk.subarray(start, sampledTo);
        strings.push(Uint8Array.from(text), Uint8Array.of(SPACE));
        sampled += text.length;
      }
      at += length || 1;
    }
    if (stray > EVIDENCE_ENOUGH) break;
  }
  return { wellFormed, stray, sample: Buffer.concat(strings).subarray(0, SAMPLE_BYTES) };
}

/** Windows' code pages cover the ISO ones that chardet names, and add the quotes and dashes that real files hold. */
const SUPERSETS: Record<string, string> = { 'ISO-8859-1': WESTERN, 'ISO-8859-9': 'windows-1254' };
const LATIN = /^(windows-125[0247]|ISO-8859-2)$/;
/** Outside the Latin script nearly every letter is a high byte. Within it few are. */
const NON_LATIN_SHARE = 0.45;
const LEAST_CONFIDENCE = { latin: 25, other: 10, lead: 5 };

async function likeliestCodePage(sample: Buffer): Promise<string> {
  const { analyse } = await import('chardet');
  const high = sample.filter((byte) => byte >= 0x80).length;
  const asciiLetters = sample.toString('latin1').replace(/[^a-z]/gi, '').length;
  const latin = high < 4 || high / (high + asciiLetters) < NON_LATIN_SHARE;
  const matches = analyse(sample)
    .map(({ name, confidence }) => ({ name: SUPERSETS[name] ?? name, confidence }))
    .filter(({ name }) => !name.startsWith('UTF') && iconv.encodingExists(name))
    .filter(({ name }) => !iconv.decode(sample.subarray(0, sample.lastIndexOf(SPACE)), name).includes('\uFFFD'));
  const best = matches.find(({ name, confidence }) => LATIN.test(name) === latin || confidence >= 80);
  const western = latin ? (matches.find(({ name }) => name === WESTERN)?.confidence ?? 0) : 0;
  const needed = latin ? Math.max(LEAST_CONFIDENCE.latin, western + LEAST_CONFIDENCE.lead) : LEAST_CONFIDENCE.other;
  return best && best.confidence >= needed ? best.name : WESTERN;
}

/**
 * For a file that is not valid UTF-8: its likeliest code page, or UTF-8 after all if only some bytes stray.
 * `known` is the code page that the user chose for such a file before.
 */
export async function guessLegacyEncoding(chunks: AsyncIterable<Uint8Array>, known?: string): Promise<string> {
  const { wellFormed, stray, sample } = await gather(chunks);
  if (wellFormed >= stray) return UTF_8;
  const codePage = known ?? (await likeliestCodePage(sample));
  // Western text almost never forms valid UTF-8 by chance, so any that is there is real.
  return codePage === WESTERN && wellFormed > 0 ? UTF_8 : codePage;
}
