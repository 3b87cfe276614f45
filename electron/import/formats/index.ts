import { TagwellError } from '../../../shared/errors';
import { decode, knownEncoding, type Mended, UTF_8 } from '../containers/decode';
import { wideEncoding } from '../containers/guess-encoding';
import { Meter, readBytes, type Source } from '../containers/source';
import { csv } from './csv';
import type { Findings, Format, FormatSettings, Opening, SheetChoices } from './format';
import { countSound } from './lines';
import { javaScript, literals } from './literals';
import { log } from './log';
import { refuseBinaryKinds, refuseTextKinds } from './other-kinds';
import { quotedJson } from './quoted-json';
import { notingTotal } from './sheet';
import { xlsx } from './xlsx';

/** What no other format claims is read as JSON, whose parser then says what is wrong with it. */
const json: Format = {
  name: 'JSON',
  endings: ['json', 'jsonl', 'ndjson', 'geojson', 'jsonc'],
  detect({ source, text, lines }) {
    if (lines.length < 2 || countSound(lines) * 2 < lines.length) refuseTextKinds(source.name, text);
    return {};
  },
  toJson: ({ text }) => text,
};

/** A file is of the first format that claims it. One whose ending says that it is a table is tried as that before a log. */
const FORMATS: Format[] = [xlsx, quotedJson, javaScript, literals, log, csv, json];

export const JSON_ENDINGS: readonly string[] = json.endings;
export const DATA_ENDINGS: readonly string[] = FORMATS.flatMap(({ endings }) => endings);

export function endingOf(name: string): string {
  return /\.([a-z\d]+)(\.gz)?$/i.exec(name.replace(/\.gz$/i, ''))?.[1]?.toLowerCase() ?? '';
}

/** A file, and all that it takes to get the same JSON from it again. */
export interface FormattedFile extends FormatSettings {
  source: Source;
  encoding: string;
  salvage: boolean;
  format: string;
}

const OPENING = { bytes: 256 * 1024, lines: 200 };

async function readOpening(source: Source): Promise<{ bytes: Buffer; isWhole: boolean }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of readBytes(source, true)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > OPENING.bytes) break;
  }
  return { bytes: Buffer.concat(chunks, Math.min(size, OPENING.bytes)), isWhole: size <= OPENING.bytes };
}

async function decodeOpening(bytes: Buffer, encoding: string): Promise<string> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield bytes;
  }
  let text = '';
  for await (const chunk of decode(chunks(), encoding, { strayBytes: 0, unreadable: 0 }))
    text += Buffer.from(chunk).toString();
  return text.replace(/^\uFEFF/, '');
}

/** Tells a file's format by its opening. With no `encoding`, it is the one that the first bytes show. */
export async function openFormat(
  source: Source,
  options: SheetChoices & { encoding?: string; salvage?: boolean },
): Promise<FormattedFile> {
  const { separator, header, salvage = false } = options;
  const { bytes, isWhole } = await readOpening(source);
  refuseBinaryKinds(source.name, bytes);
  const encoding = options.encoding === undefined ? (wideEncoding(bytes) ?? UTF_8) : knownEncoding(options.encoding);
  const text = await decodeOpening(bytes, encoding);
  const lines = text.split(/[\r\n]+/, OPENING.lines + 1).filter((line) => line.trim() !== '');
  if (lines.length > OPENING.lines || (!isWhole && lines.length > 1)) lines.pop();
  const ending = endingOf(source.name);
  const opening: Opening = { source, ending, bytes, text, lines, choices: { separator, header } };
  // A text that a user mended is one record, which no table's header comes with.
  const tried = FORMATS.filter((format) => format !== csv || source.text === undefined);
  const isTable = csv.endings.includes(ending) || separator !== undefined;
  for (const format of isTable ? [xlsx, csv, ...tried] : tried) {
    const settings = format.detect(opening);
    if (settings && source.sheet !== undefined && format !== xlsx) break;
    if (settings) return { ...settings, source, encoding, salvage, format: format.name };
  }
  throw new TagwellError('not-found', `${source.path} does not exist.`, 'Check its name.');
}

/** The file's content as JSON in UTF-8. */
export function readAsJson(
  file: FormattedFile,
  found: Mended & Findings = { strayBytes: 0, unreadable: 0, notes: new Set() },
  meter: Meter = new Meter(),
): AsyncIterable<Uint8Array> {
  const { source, encoding, salvage } = file;
  const format = FORMATS.find(({ name }) => name === file.format) ?? json;
  const text = decode(readBytes(source, salvage, meter), encoding, found);
  const content = format.toJson({ source, text, meter, findings: found }, file);
  return file.sheet ? notingTotal(content, found) : content;
}
