import { isDeepStrictEqual } from 'node:util';
import { TagwellError } from '../../../shared/errors';
import { listed, plural, quoted } from '../../../shared/wording';
import { type Mended, UTF_8 } from '../containers/decode';
import { guessLegacyEncoding } from '../containers/guess-encoding';
import { FingerprintMeter, readBytes, type Source } from '../containers/source';
import { readAsJson } from '../formats';
import type { Findings } from '../formats/format';
import { type Candidate, findCandidates } from '../shapes/candidates';
import { type OpenFile, openFile, type Reading, type ReadOptions, readingsOf, wantedPaths } from '../shapes/open';
import { EACH, spellPlace } from '../shapes/places';
import { RecordReader, type RecordSink } from '../shapes/records';
import type { Sketch } from '../shapes/sketch';
import { type Census, type CensusOptions, CensusTaker, mayHoldMojibake } from './census';

export interface ScanJob {
  sources: Source[];
  options: ReadOptions;
  census: CensusOptions;
}

export interface FileScan extends Mended, Findings {
  reading: Reading;
  records: number;
  brokenLines: number;
  /** The places that could hold its records. Of many files, only the first few list them. */
  candidates: Candidate[];
  /** The keys beside the records, which are not imported. */
  passed: string[];
  /** The encoding is a guess. */
  guessed: boolean;
  salvagedAt: number | undefined;
  fingerprint: string;
}

/** What the first of the two readings of an import's files found. */
export interface Scan {
  files: FileScan[];
  census: Census;
  /** From 0 to 1. */
  scanned: number;
  complete: boolean;
}

const REPORT_EVERY_MS = 150;
const FILES_WITH_CANDIDATES = 20;

/**
 * Reads every record of every file. It gives what it knows so far every now and then, and last the complete scan.
 * If late bytes show that the encoding or the place of the records was misjudged, it starts over.
 */
export async function* scanFiles(job: ScanJob): AsyncGenerator<Scan> {
  const { sources, options } = job;
  const opened: OpenFile[] = [];
  for (const source of sources) opened.push(await openFile(source, options));
  const total = sources.reduce((sum, source) => sum + source.bytes, 0);
  let reported = Number.NEGATIVE_INFINITY;
  restart: for (;;) {
    // A sheet's cells can be typed only by trying how they read.
    const triesConversions =
      job.census.triesConversions ||
      opened.some(({ formatted }) => formatted.sheet || formatted.source.text !== undefined);
    const taker = new CensusTaker({ ...job.census, triesConversions });
    const readings = readingsOf(opened, options);
    const files: FileScan[] = [];
    let before = 0;
    for (const [index, reading] of readings.entries()) {
      const pass = new FilePass(reading, opened[index] as OpenFile, taker, options, index < FILES_WITH_CANDIDATES);
      for await (const bytes of pass.run()) {
        if (performance.now() - reported < REPORT_EVERY_MS || before + bytes === total) continue;
        yield {
          files: [...files, pass.result()],
          census: taker.census(),
          scanned: (before + bytes) / total,
          complete: false,
        };
        reported = performance.now();
      }
      if (pass.needsEncoding()) {
        const guess = await guessLegacyEncoding(readBytes(reading.source, true), options.remembered?.encoding);
        opened[index] = {
          ...(await openFile(reading.source, { ...options, encoding: guess })),
          isEncodingGuessed: true,
        };
        continue restart;
      }
      if (pass.completeProbe() && !isDeepStrictEqual(readingsOf(opened, options), readings)) continue restart;
      pass.refuseWhatWasNotFound(sources.length > 1);
      files.push(pass.result());
      before += reading.source.bytes;
    }
    yield { files, census: taker.census(), scanned: 1, complete: true };
    return;
  }
}

/** The scan of one file. */
class FilePass {
  private readonly found: Mended & Findings = { strayBytes: 0, unreadable: 0, notes: new Set() };
  private readonly meter = new FingerprintMeter();
  private readonly reader: RecordReader;
  private records = 0;
  private brokenLines = 0;

  constructor(
    private readonly reading: Reading,
    private readonly file: OpenFile,
    private readonly taker: CensusTaker,
    private readonly options: ReadOptions,
    private readonly listsCandidates: boolean,
  ) {
    const { source, layout, salvage } = reading;
    const sink: RecordSink = {
      record: ({ tape, id }) => {
        this.records++;
        taker.add(tape, id);
      },
      broken: () => this.brokenLines++,
    };
    this.reader = new RecordReader(source.name, layout, salvage, sink, file.probe.unfinished !== undefined);
  }

  /** Gives the bytes read after each chunk. It stops at the first sign that the file is not UTF-8 after all. */
  async *run(): AsyncGenerator<number> {
    for await (const chunk of readAsJson(this.reading, this.found, this.meter)) {
      if (this.needsEncoding()) return;
      this.taker.mayBeGarbled ||= mayHoldMojibake(chunk);
      this.reader.push(chunk);
      yield this.meter.bytes;
    }
    this.reader.finish();
  }

  needsEncoding(): boolean {
    const isSettled =
      this.options.encoding !== undefined || this.file.isEncodingGuessed || this.reading.encoding !== UTF_8;
    return !isSettled && this.found.strayBytes > 0;
  }

  /** Puts what the whole file showed in the place of what its opening did. True if that could change where the records are. */
  completeProbe(): boolean {
    const { probe } = this.file;
    const opening = probe.unfinished;
    if (!opening) return false;
    const isWalked = this.reading.layout.framing === 'walk';
    const top = isWalked ? this.reader.walker.sketch() : scaled(opening, this.records);
    const candidates = findCandidates(top, probe.areRecords, wantedPaths(this.options));
    // Lines are read as their opening was, and only their counts are brought up to date.
    const [first] = probe.candidates;
    if (probe.areRecords)
      for (const each of candidates)
        each.likelihood = Number(first && spellPlace(each.place) === spellPlace(first.place));
    this.file.probe = {
      ...probe,
      candidates: candidates.sort((a, b) => b.likelihood - a.likelihood),
      unfinished: undefined,
    };
    return isWalked;
  }

  /** What only some elements of a list have may well be missing from one file among several. */
  refuseWhatWasNotFound(isAmongOthers: boolean): void {
    const { source, layout } = this.reading;
    const { walker, assembler } = this.reader;
    const places = this.file.probe.candidates.filter(({ count }) => count > 0);
    if (isAmongOthers && layout.place.path.slice(0, -1).includes(EACH)) return;
    if (layout.framing === 'walk' && !walker.arrived) {
      const offered = places.map(({ place, count }) => `${quoted(spellPlace(place))} (${plural(count, 'record')})`);
      const remedy = offered.length > 0 ? `It has records at ${listed(offered)}.` : 'Leave the choice to Tagwell.';
      throw new TagwellError(
        'invalid-file',
        `${source.name} has nothing at ${quoted(spellPlace(layout.place))}.`,
        remedy,
      );
    }
    const missing = this.options.carry?.find((key) => !assembler.foundKeys.has(key));
    if (missing === undefined || this.records === 0) return;
    const beside = [...walker.passed].map((path) => quoted(path.slice(path.lastIndexOf('.') + 1)));
    const remedy =
      beside.length > 0
        ? `The objects around them have ${listed(beside, 12)}.`
        : 'Choose a place inside the records first, such as *.items.';
    throw new TagwellError(
      'not-found',
      `No object around the records of ${source.name} has a key ${quoted(missing)}.`,
      remedy,
    );
  }

  result(): FileScan {
    return {
      ...this.found,
      reading: this.reading,
      records: this.records,
      brokenLines: this.brokenLines,
      candidates: this.listsCandidates ? this.file.probe.candidates : [],
      passed: [...this.reader.walker.passed],
      guessed: this.file.isEncodingGuessed,
      salvagedAt: this.reader.salvagedAt,
      fingerprint: this.meter.fingerprint,
    };
  }
}

/** The sketch of the first lines, as if it had counted all. */
function scaled(opening: Sketch, count: number): Sketch {
  const factor = count / (opening.count || 1);
  return {
    ...opening,
    count,
    objects: opening.objects * factor,
    lists: opening.lists * factor,
    bytes: opening.bytes * factor,
  };
}
