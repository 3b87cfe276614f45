import { isDeepStrictEqual } from 'node:util';
import type { Conversion, ImportPreview, ImportRequest } from '../../shared/imports';
import type { Database } from '../postgres/database';
import { fileSource } from './containers/locate';
import type { Source } from './containers/source';
import type { ScanJob } from './infer/scan';
import { type Destination, findDestination } from './plan/destination';
import { censusOptionsOf, type Plan, planImport } from './plan/plan';
import { previewOf } from './plan/preview';
import type { Reader } from './reader';
import type { ReadOptions } from './shapes/open';
import { isWrapperKey } from './shapes/typed-values';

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

/** What a table's fields say about how its files were read. */
function evidenceOf({ fieldsForKeys }: Destination): Pick<ReadOptions, 'knownKeys' | 'keepsWrappers'> {
  const sources = fieldsForKeys.flatMap(({ type, sources }) => sources.map((path) => ({ path, type })));
  return {
    knownKeys: sources.map(({ path, type }) => [
      path[0] ?? '',
      path.length > 1 || type === 'jsonb' || type === 'text[]',
    ]),
    keepsWrappers: sources.some(({ path }) => path.length > 1 && isWrapperKey(path.at(-1) ?? '')),
  };
}

function readOptionsOf(request: ImportRequest, sources: readonly Source[], destination: Destination): ReadOptions {
  const { records, carry, encoding, separator, header, salvage = false, folders = [] } = request;
  const given = { records, carry, encoding, separator, header, salvage, ...evidenceOf(destination) };
  // A mended record has all that was added to it when it was first read.
  if (sources.some(({ text }) => text !== undefined)) return given;
  const before = destination.remembered;
  const key = request.sourceField ?? before.sourceField;
  return {
    ...given,
    sourceField: key ? { key, folders, isRemembered: request.sourceField === undefined } : undefined,
    remembered: {
      records: before.records,
      carry: before.carry,
      encoding: before.encoding,
      separator: before.separator,
      header: before.header,
    },
  };
}

/** Scans the sources and plans their import. `onPlan` gets the unfinished plans on the way. */
export async function planSources(
  { reader, signal }: ImportTools,
  request: ImportRequest,
  sources: Source[],
  destination: Destination,
  onPlan: (plan: Plan) => void = () => {},
): Promise<Plan> {
  const options = readOptionsOf(request, sources, destination);
  async function scanWith(census: ScanJob['census']): Promise<Plan> {
    for await (const scan of reader.scan({ sources, options, census }, signal)) {
      const plan = planImport(request, scan, destination);
      if (scan.complete) return plan;
      onPlan(plan);
    }
    throw new Error('a scan ended before it was complete');
  }
  const known = { conversions: knownConversions(request, destination), types: {}, triesConversions: request.suggested };
  const plan = await scanWith(known);
  // A conversion that names its field by column, or that covers several spellings, is clear only now.
  const { conversions, types } = censusOptionsOf(plan);
  const needed = { ...known, conversions: { ...known.conversions, ...conversions }, types };
  return isDeepStrictEqual(needed, known) ? plan : scanWith(needed);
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
