import { TagwellError } from '../../../shared/errors';
import type { Conversion } from '../../../shared/imports';
import { listed, quoted } from '../../../shared/wording';
import { type Mended, UTF_8 } from '../containers/decode';
import { guessLegacyEncoding } from '../containers/guess-encoding';
import { Meter, readBytes, type Source } from '../containers/source';
import { type Opened, openingEncoding, openSource, type Reading, type ReadOptions, readText } from '../shapes/open';
import { type Candidate, likeliestPlace, rankCandidates, spellPlace } from '../shapes/places';
import { RecordReader } from '../shapes/records';
import { type Census, CensusTaker } from './census';

export interface ScanJob {
  sources: Source[];
  options: ReadOptions;
  /** By key id. */
  conversions: Record<string, Conversion>;
}

export interface FileScan extends Mended {
  reading: Reading;
  records: number;
  brokenLines: number;
  candidates: Candidate[];
  /** The keys beside the records, which are not imported. */
  passed: string[];
  /** The encoding is a guess. */
  guessed: boolean;
  salvagedAt: number | undefined;
  fingerprint: string;
}

export interface Scan {
  files: FileScan[];
  shape: Census;
  /** From 0 to 1. */
  scanned: number;
  complete: boolean;
}

const REPORT_EVERY_MS = 150;

/** What one look at a file showed to be wrong with how it was opened. */
interface Revision {
  encoding?: string;
  records?: string;
}

/**
 * Reads every record of every file. It gives what it knows so far every now and then, and last the complete scan.
 * If late bytes show that the encoding or the place of the records was misjudged, it starts over.
 */
export async function* scanFiles(job: ScanJob): AsyncGenerator<Scan> {
  const revisions = new Map<Source, Revision>();
  let reported = Number.NEGATIVE_INFINITY;
  restart: for (;;) {
    const builder = new CensusTaker(job.conversions);
    const files: FileScan[] = [];
    const total = job.sources.reduce((sum, source) => sum + source.bytes, 0);
    let before = 0;
    for (const source of job.sources) {
      const pass = await openPass(source, job.options, revisions.get(source) ?? {}, builder);
      for await (const bytes of pass.run()) {
        if (performance.now() - reported < REPORT_EVERY_MS || bytes === total) continue;
        const scanned = (before + bytes) / total;
        yield { files: [...files, pass.result()], shape: builder.shape(), scanned, complete: false };
        reported = performance.now();
      }
      const revision = await pass.revision();
      if (revision) {
        revisions.set(source, { ...revisions.get(source), ...revision });
        continue restart;
      }
      files.push(pass.result());
      before += source.bytes;
    }
    yield { files, shape: builder.shape(), scanned: 1, complete: true };
    return;
  }
}

async function openPass(
  source: Source,
  options: ReadOptions,
  known: Revision,
  builder: CensusTaker,
): Promise<FilePass> {
  const encoding = known.encoding ?? (await openingEncoding(source, options.encoding));
  const opened = await openSource(source, encoding, { ...options, records: options.records ?? known.records });
  const unsettled = options.encoding === undefined && known.encoding === undefined && encoding === UTF_8;
  return new FilePass(opened, builder, {
    unsettled,
    guessed: known.encoding !== undefined,
    known: options.remembered?.encoding,
  });
}

class FilePass {
  private readonly mended: Mended = { strayBytes: 0, unreadable: 0 };
  private readonly meter = new Meter();
  private readonly reader: RecordReader;
  private records = 0;
  private brokenLines = 0;

  constructor(
    private readonly opened: Opened,
    builder: CensusTaker,
    private readonly encoding: { unsettled: boolean; guessed: boolean; known: string | undefined },
  ) {
    const { source, layout, salvage } = opened.reading;
    this.reader = new RecordReader(source.name, layout, salvage, {
      record: (input, id) => {
        this.records++;
        builder.add(input.tape, id);
      },
      broken: () => this.brokenLines++,
    });
  }

  /** Gives the bytes read after each chunk. It stops at the first sign that the file is not UTF-8 after all. */
  async *run(): AsyncGenerator<number> {
    for await (const chunk of readText(this.opened.reading, this.mended, this.meter)) {
      if (this.needsEncoding()) return;
      this.reader.push(chunk);
      yield this.meter.bytes;
    }
    this.reader.finish();
  }

  async revision(): Promise<Revision | undefined> {
    const { source, layout } = this.opened.reading;
    if (this.needsEncoding())
      return { encoding: await guessLegacyEncoding(readBytes(source, true), this.encoding.known) };
    if (layout.form !== 'walk') return undefined;
    if (!this.reader.walker.arrived) throw this.missingPlace();
    const best = likeliestPlace(this.reader.walker.outline.candidates());
    const better = this.opened.detected && best.path.length > 0 && spellPlace(best) !== spellPlace(layout.place);
    return better ? { records: spellPlace(best) } : undefined;
  }

  result(): FileScan {
    const { outline, passed } = this.reader.walker;
    const all = [...this.opened.candidates, ...outline.candidates()];
    return {
      ...this.mended,
      reading: this.opened.reading,
      records: this.records,
      brokenLines: this.brokenLines,
      candidates: [...new Map(all.map((candidate) => [spellPlace(candidate), { ...candidate }])).values()],
      passed: [...passed],
      guessed: this.encoding.guessed,
      salvagedAt: this.reader.salvagedAt,
      fingerprint: this.meter.fingerprint,
    };
  }

  private needsEncoding(): boolean {
    return this.encoding.unsettled && this.mended.strayBytes > 0;
  }

  private missingPlace(): TagwellError {
    const { source, layout } = this.opened.reading;
    const places = rankCandidates(this.result().candidates).map((candidate) => quoted(spellPlace(candidate)));
    const remedy = places.length > 0 ? `It has lists at ${listed(places)}.` : 'Leave the choice to Tagwell.';
    return new TagwellError(
      'invalid-file',
      `${source.name} has nothing at ${quoted(spellPlace(layout.place))}.`,
      remedy,
    );
  }
}
