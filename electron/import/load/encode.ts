import { TagwellError } from '../../../shared/errors';
import { readText } from '../read/open';
import { RecordReader } from '../read/records';
import { fileSource, Meter, type Source } from '../read/source';
import type { Batch, LoadJob } from './job';
import { RowEncoder } from './row-encoder';

/** Counts are handed over early beyond this many distinct tags, so that memory stays flat. */
const MOST_TAGS_HELD = 250_000;

function fileChanged({ name }: Source, cause?: unknown): TagwellError {
  const remedy = 'Nothing was imported. Wait until the program that writes it has finished, then import it again.';
  return new TagwellError('changed', `${name} changed while it was being imported.`, remedy, { cause });
}

async function hasChanged(source: Source): Promise<boolean> {
  if (source.text !== undefined) return false;
  const now = await fileSource(source.path).catch(() => undefined);
  return now?.stamp !== source.stamp;
}

/** Reads the files a second time, and gives their records as batches of rows. */
export async function* encodeFiles(job: LoadJob): AsyncGenerator<Batch> {
  const encoder = new RowEncoder(job);
  const total = job.files.reduce((sum, { reading }) => sum + reading.source.bytes, 0);
  const takeBatch = (bytes: number, mostTags: number): Batch => {
    const { problems, records } = encoder;
    encoder.problems = [];
    const tagCounts = encoder.columns.flatMap(({ name, counter }) =>
      counter && counter.size > mostTags ? [{ field: name, ...counter.take() }] : [],
    );
    return { rows: encoder.out.take(), problems, tagCounts, records, fraction: Math.min(bytes / total, 1) };
  };

  let before = 0;
  for (const { reading, fingerprint } of job.files) {
    const { source, layout, salvage } = reading;
    const meter = new Meter();
    const reader = new RecordReader(source.name, layout, salvage, encoder);
    encoder.file = source.name;
    try {
      for await (const chunk of readText(reading, undefined, meter)) {
        reader.push(chunk);
        yield takeBatch(before + meter.bytes, MOST_TAGS_HELD);
      }
      reader.finish();
    } catch (error) {
      // The scan read these very bytes without a fault.
      throw (await hasChanged(source)) ? fileChanged(source, error) : error;
    }
    if (meter.fingerprint !== fingerprint || (await hasChanged(source))) throw fileChanged(source);
    before += source.bytes;
  }
  yield takeBatch(total, 0);
}
