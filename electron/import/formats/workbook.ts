import { posix } from 'node:path';
import { TagwellError } from '../../../shared/errors';
import { formatBytes } from '../../../shared/wording';
import { archiveOf, type Source } from '../containers/source';
import { type Archive, listZip, readEntry, withoutDetours, type ZipEntry } from '../containers/zip';
import { MAX_RECORD_BYTES } from '../json/limits';
import { refuseOversized } from './lines';

/** The texts of a workbook are held in memory while a sheet is read, since any cell may refer to any of them. */
const MOST_SHARED_BYTES = 512 * 1024 * 1024;
const DEEPEST_ELEMENT = 100;

export interface XmlListener {
  /** Names come without their namespace. */
  open?(name: string, attributes: Record<string, string | undefined>): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** What a cell's number format makes of its number. */
export type NumberStyle = { kind: 'date' | 'time' | 'clock' } | { kind: 'padded'; digits: number } | undefined;

const BUILT_IN_STYLES: [ids: RegExp, style: NumberStyle][] = [
  [/^(1[4-7]|2[7-9]|3[016]|5[0-8])$/, { kind: 'date' }],
  [/^22$/, { kind: 'time' }],
  [/^(1[89]|2[01]|3[2-5]|4[5-7])$/, { kind: 'clock' }],
];

function styleOf(code: string): NumberStyle {
  if (/^0{2,}$/.test(code)) return { kind: 'padded', digits: code.length };
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  const hasClock = /[hs]/i.test(letters);
  if (/[dy]/i.test(letters) || (/m/i.test(letters) && !hasClock)) return { kind: hasClock ? 'time' : 'date' };
  return hasClock ? { kind: 'clock' } : undefined;
}

/** XML cannot hold control characters, so a workbook spells them `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The parts of an xlsx file, each of which is read as a stream. */
export class Workbook {
  /** In their order, with the part that holds each. */
  readonly sheets: { name: string; part: string }[] = [];
  /** Workbooks from old Macs count their days from 1904. */
  countsFrom1904 = false;
  private readonly partsByType = new Map<string, string>();

  private constructor(
    private readonly archive: Archive,
    readonly entries: Map<string, ZipEntry>,
  ) {}

  static async open(source: Source): Promise<Workbook> {
    const archive = await archiveOf(source);
    const workbook = new Workbook(archive, await listZip(archive));
    await workbook.readIndex();
    return workbook;
  }

  damaged(cause?: unknown): TagwellError {
    const remedy = 'Open it in a spreadsheet program, and save it again as xlsx or CSV.';
    return new TagwellError('invalid-file', `${this.archive.name} is a damaged workbook.`, remedy, { cause });
  }

  /** Reads a part, and gives the bytes read after each chunk. Entities that a file defines are never expanded. */
  async *stream(part: string, listener: XmlListener): AsyncGenerator<number> {
    const entry = this.entries.get(part);
    if (!entry) throw this.damaged();
    const { SaxesParser } = await import('saxes');
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    let [bytes, lastTagAt, depth] = [0, 0, 0];
    parser.on('opentag', ({ name, attributes }) => {
      lastTagAt = bytes;
      if (++depth > DEEPEST_ELEMENT) throw this.damaged();
      listener.open?.(local(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      listener.close?.(local(name));
    });
    parser.on('text', (text) => listener.text?.(text));
    parser.on('cdata', (text) => listener.text?.(text));
    parser.on('error', (error) => {
      throw this.damaged(error);
    });
    const decoder = new TextDecoder();
    for await (const chunk of readEntry(this.archive, entry)) {
      parser.write(decoder.decode(chunk, { stream: true }));
      bytes += chunk.length;
      if (bytes - lastTagAt > MAX_RECORD_BYTES) throw refuseOversized(this.archive.name, 'a cell');
      yield bytes;
    }
    parser.close();
  }

  async sharedTexts(): Promise<string[]> {
    const part = this.partsByType.get('sharedStrings');
    if ((this.entries.get(part ?? '')?.bytes ?? 0) > MOST_SHARED_BYTES) {
      const message = `${this.archive.name} holds more than ${formatBytes(MOST_SHARED_BYTES)} of text.`;
      throw new TagwellError('limit', message, 'Save the sheet as CSV, which may have any size.');
    }
    const texts: string[] = [];
    const collector = new TextCollector();
    await this.read(part, {
      open: (name) => collector.open(name),
      text: (text) => collector.add(text),
      close(name) {
        collector.close(name);
        // JSON is what a cell is written as, and making it frees the chunk that the text was cut from.
        if (name === 'si') texts.push(JSON.stringify(unescaped(collector.take())));
      },
    });
    return texts;
  }

  /** By the number that a cell names its style with. */
  async numberStyles(): Promise<NumberStyle[]> {
    const codes = new Map<string | undefined, string>();
    const styles: NumberStyle[] = [];
    let section = '';
    await this.read(this.partsByType.get('styles'), {
      open(name, { numFmtId = '0', formatCode = '' }) {
        if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) section = name;
        if (name === 'numFmt' && section === 'numFmts') codes.set(numFmtId, formatCode);
        if (name !== 'xf' || section !== 'cellXfs') return;
        const code = codes.get(numFmtId);
        styles.push(code === undefined ? BUILT_IN_STYLES.find(([ids]) => ids.test(numFmtId))?.[1] : styleOf(code));
      },
    });
    return styles;
  }

  private async read(part: string | undefined, listener: XmlListener): Promise<void> {
    if (part !== undefined && this.entries.has(part)) for await (const _ of this.stream(part, listener));
  }

  private async readIndex(): Promise<void> {
    const index = [...this.entries.keys()].find((name) => /^(xl\/)?workbook\d*\.xml$/.test(name));
    if (!index) throw otherDocument(this.archive.name, this.entries);
    const folder = posix.dirname(index);
    const worksheets = new Map<string | undefined, string>();
    await this.read(posix.join(folder, '_rels', `${posix.basename(index)}.rels`), {
      open: (_, { Id, Type = '', Target = '' }) => {
        const part = posix.resolve('/', folder, Target).slice(1);
        if (Type.endsWith('/worksheet')) worksheets.set(Id, part);
        else this.partsByType.set(posix.basename(Type), part);
      },
    });
    await this.read(index, {
      open: (name, attributes) => {
        if (name === 'workbookPr') this.countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
        const part = worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
        if (name === 'sheet' && part)
          this.sheets.push({ name: withoutDetours(unescaped(attributes.name ?? '')).replace(/[/\0]/g, ' '), part });
      },
    });
    if (this.sheets.length === 0) throw this.damaged();
  }
}

function otherDocument(name: string, entries: Map<string, ZipEntry>): TagwellError {
  const refuse = (what: string, remedy: string): TagwellError =>
    new TagwellError('invalid-file', `${name} is ${what}.`, remedy);
  const saveAs = 'Save the table as xlsx or CSV, and import that.';
  if (entries.has('mimetype')) return refuse('an OpenDocument file', saveAs);
  if (entries.has('[Content_Types].xml')) return refuse('an Office document, but no xlsx workbook', saveAs);
  return refuse('a ZIP file inside another packed file', 'Unpack the outer one first.');
}

/** Joins the pieces of a text that has several fonts. The readings that Japanese texts carry are no part of it. */
export class TextCollector {
  private text = '';
  private isInText = false;
  private isInReading = false;

  open(name: string): void {
    if (name === 'rPh') this.isInReading = true;
    this.isInText = (name === 't' || name === 'v') && !this.isInReading;
  }

  add(text: string): void {
    if (this.isInText) this.text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isInReading = false;
    this.isInText = false;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
