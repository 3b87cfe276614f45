import { isDeepStrictEqual } from 'node:util';
import type { Conversion, ImportPreview, ImportRequest } from '../../shared/imports';
import type { Database } from '../postgres/database';
import { fileSource, type Source } from './containers/source';
import type { ScanJob } from './infer/scan';
import { type Destination, findDestination } from './plan/destination';
import { holdsLoneRecords } from './plan/lone-records';
import { conversionsOf, type Plan, planImport } from './plan/plan';
import { previewOf } from './plan/preview';
import type { Reader } from './reader';

export interface ImportTools {
  db: Database;
  reader: Reader;
  signal?: AbortSignal;
}

/** The conversions that can be told before a scan, because they are given by key id. */
function knownConversions(request: ImportRequest, { remembered }: Destination): Record<string, Conversion> {
  const ids = Object.keys({ ...remembered.fields, ...request.fields }).filter((name) => name.startsWith('['));
  return Object.fromEntries(
    ids.sort().flatMap((id) => {
      const { conversion } = { ...remembered.fields?.[id], ...request.fields?.[id] };
      return conversion ? [[id, conversion]] : [];
    }),
  );
}

/** Scans the sources and plans their import. `onPlan` gets the unfinished plans on the way. */
export async function planSources(
  { reader, signal }: ImportTools,
  request: ImportRequest,
  sources: Source[],
  destination: Destination,
  onPlan: (plan: Plan) => void = () => {},
): Promise<Plan> {
  const { encoding, salvage = false } = request;
  const { remembered } = destination;
  async function scanWith(records: string | undefined, conversions: ScanJob['conversions']): Promise<Plan> {
    const options = {
      records,
      encoding,
      salvage,
      remembered: { records: remembered.records, encoding: remembered.encoding },
    };
    for await (const scan of reader.scan({ sources, options, conversions }, signal)) {
      const plan = planImport(request, scan, destination);
      if (scan.complete) return plan;
      onPlan(plan);
    }
    throw new Error('a scan ended before it was complete');
  }
  const known = knownConversions(request, destination);
  const first = await scanWith(request.records, known);
  const records = holdsLoneRecords(first) ? '.' : request.records;
  const plan = records === request.records ? first : await scanWith(records, known);
  // A conversion that names its field by column, or that covers several spellings, is clear only now.
  const needed = { ...known, ...conversionsOf(plan) };
  return isDeepStrictEqual(needed, known) ? plan : scanWith(records, needed);
}

export async function planRequest(
  tools: ImportTools,
  request: ImportRequest,
  onPlan?: (plan: Plan) => void,
): Promise<Plan> {
  const sources = await Promise.all(request.files.map(fileSource));
  const destination = await tools.db.read((tx) => findDestination(tx, request), tools.signal);
  return planSources(tools, request, sources, destination, onPlan);
}

/** What an import would do. It writes nothing. */
export async function previewImport(
  tools: ImportTools,
  request: ImportRequest,
  onPreview?: (preview: ImportPreview) => void,
): Promise<ImportPreview> {
  return previewOf(await planRequest(tools, request, (plan) => onPreview?.(previewOf(plan))));
}
