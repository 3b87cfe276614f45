import { TagwellError } from '../../../shared/errors';
import { decode, knownEncoding, type Mended, UTF_8 } from '../containers/decode';
import { wideEncoding } from '../containers/guess-encoding';
import { type Meter, readBytes, type Source } from '../containers/source';
import { refuseBinaryKinds, refuseTextKinds } from '../formats/other-kinds';
import { type Layout, probeLayout } from './layout';
import { type Candidate, parsePlace, spellPlace } from './places';

/** How to read files. What is absent is detected. */
export interface ReadOptions {
  records?: string;
  encoding?: string;
  salvage?: boolean;
  /** What the table's last import chose. It serves only for a file that it suits. */
  remembered?: { records?: string; encoding?: string };
}

/** A file, and all that it takes to read it the same way again. */
export interface Reading {
  source: Source;
  encoding: string;
  layout: Layout;
  salvage: boolean;
}

export function readText(
  { source, encoding, salvage }: Omit<Reading, 'layout'>,
  mended: Mended = { strayBytes: 0, unreadable: 0 },
  meter?: Meter,
): AsyncIterable<Uint8Array> {
  return decode(readBytes(source, salvage, meter), encoding, mended);
}

/** The encoding that was given, or that the first bytes show. A legacy code page shows only later. */
export async function openingEncoding(source: Source, given: string | undefined): Promise<string> {
  for await (const head of readBytes(source, true)) {
    refuseBinaryKinds(source.name, head);
    if (given === undefined) return wideEncoding(head) ?? UTF_8;
    break;
  }
  return given === undefined ? UTF_8 : knownEncoding(given);
}

export interface Opened {
  reading: Reading;
  candidates: Candidate[];
  /** The place was detected, so a fuller look may find a better one. */
  detected: boolean;
}

export async function openSource(source: Source, encoding: string, options: ReadOptions): Promise<Opened> {
  const { layout, candidates, head, empty } = await probeLayout(readText({ source, encoding, salvage: true }));
  if (empty) {
    throw new TagwellError(
      'invalid-file',
      `${source.name} is empty.`,
      'Check the program or the download that made it.',
    );
  }
  if (layout.form !== 'lines') refuseTextKinds(source.name, head);
  const remembered = options.remembered?.records;
  const suits = remembered === '.' || candidates.some((candidate) => spellPlace(candidate) === remembered);
  const chosen = options.records ?? (suits ? remembered : undefined);
  const keep = chosen === undefined || chosen === spellPlace(layout.place);
  const reading = {
    source,
    encoding,
    layout: keep ? layout : { form: 'walk' as const, place: parsePlace(chosen) },
    salvage: options.salvage ?? false,
  };
  return { reading, candidates, detected: chosen === undefined };
}
