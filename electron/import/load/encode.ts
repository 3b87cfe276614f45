import { TagwellError } from '../../../shared/errors';
import { fileSource } from '../containers/locate';
import { Meter, type Source } from '../containers/source';
import { readAsJson } from '../formats';
import { RecordReader } from '../shapes/records';
import type { Batch, LoadJob } from './job';
import { RowEncoder } from './row-encoder';

/** Counts are handed over early beyond this many distinct tags, so that memory stays flat. */
const MOST_TAGS_HELD = 250_000;

const SMALL_FILE_BYTES = 64 * 1024;

export async function assertUnchanged(source: Source, cause?: unknown): Promise<void> {
  const now = source.text === undefined ? await fileSource(source.path).catch(() => undefined) : source;
  if (now?.stamp === source.stamp) return;
  const remedy = 'Nothing was imported. Wait until the program that writes it has finished, then import it again.';
  throw new TagwellError('changed', `${source.name} changed while it was being imported.`, remedy, { cause });
}

/** Reads the files a second time, and gives their records as batches of rows. */
export async function* encodeFiles(job: LoadJob): AsyncGenerator<Batch> {
  const encoder = new RowEncoder(job);
  const total = job.readings.reduce((sum, { source }) => sum + source.bytes, 0);
  const takeBatch = (bytes: number, mostTags: number): Batch => {
    const { problems, records } = encoder;
    encoder.problems = [];
    const tagCounts = encoder.columns.flatMap(({ name, counter }) =>
      counter && counter.size > mostTags ? [{ field: name, ...counter.take() }] : [],
    );
    return { rows: encoder.out.take(), problems, tagCounts, records, fraction: Math.min(bytes / total, 1) };
  };

  let [before, reported] = [0, 0];
  for (const reading of job.readings) {
    const { source, layout, salvage } = reading;
    const meter = new Meter();
    const reader = new RecordReader(source.name, layout, salvage, encoder);
    encoder.file = source.name;
    try {
      for await (const chunk of readAsJson(reading, undefined, meter)) {
        reader.push(chunk);
        // Small files share a batch, since each batch is a message to Postgres and perhaps to another thread.
        if (
          encoder.out.size < SMALL_FILE_BYTES &&
          source.bytes < SMALL_FILE_BYTES &&
          before + meter.bytes < reported + SMALL_FILE_BYTES
        )
          continue;
        reported = before + meter.bytes;
        yield takeBatch(reported, MOST_TAGS_HELD);
      }
      reader.finish();
    } catch (error) {
      await assertUnchanged(source, error);
      throw error;
    }
    await assertUnchanged(source);
    before += source.bytes;
  }
  yield takeBatch(total, 0);
}
