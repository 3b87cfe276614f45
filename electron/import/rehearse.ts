import type { ImportRequest } from '../../shared/imports';
import type { Table } from '../../shared/tables';
import type { Rehearsal, UpdateProposal } from '../../shared/updates';
import { readImports, readLatestImports } from '../history/imports';
import type { Transaction } from '../postgres/database';
import { findTable } from '../tables/find';
import { plainName } from './infer/names';
import { findObstacle } from './plan/obstacles';
import { keyLabel, type Plan } from './plan/plan';
import { type ImportTools, planRequest } from './prepare';
import { checked, replanned } from './run';
import { findKey } from './write/find-key';
import type { Loading } from './write/loading';
import { rehearseOn, writeRecords } from './write/table';

const MOST_TABLES_COMPARED = 50;
/** The share of all their keys that a file and a table must have in common. */
const LEAST_LIKENESS = 0.6;

function rehearse<Result>(
  tools: ImportTools,
  plan: Plan,
  work: (loading: Loading) => Promise<Result>,
): Promise<Result> {
  const { db, reader, signal } = tools;
  return db.rehearse(
    async (tx) =>
      rehearseOn(tx, { plan: await replanned(tx, plan), encode: (job) => reader.encode(job, signal) }, work),
    signal,
  );
}

/** What a plan would do to the table that exists, by the very steps that the import takes. Nothing stays written. */
export function rehearseImport(tools: ImportTools, plan: Plan): Promise<Rehearsal> {
  return rehearse(tools, checked(plan), writeRecords);
}

function likeness({ fields }: Plan, table: Table): number {
  const inFile = new Set(fields.map(({ leaves }) => plainName(leaves[0].source.slice(0, 1))));
  const inTable = new Set(
    table.fields.flatMap(({ sources, isAdded }) => (isAdded ? [] : plainName(sources.at(-1)?.slice(0, 1) ?? []))),
  );
  const shared = [...inFile].filter((key) => inTable.has(key)).length;
  return shared / (inFile.size + inTable.size - shared || 1);
}

/** The tables whose earlier files had the file's fields, the likeliest first. Its name decides between equals. */
async function findLookalikes(tx: Transaction, plan: Plan): Promise<Table[]> {
  const named = plan.destination.table;
  const labels = new Set([
    ...(named ? [named.label] : []),
    ...(await readLatestImports(tx, 500)).map(({ label }) => label),
  ]);
  const tables: { table: Table; score: number }[] = [];
  for (const label of [...labels].slice(0, MOST_TABLES_COMPARED)) {
    const table = await findTable(tx, label);
    const score = likeness(plan, table);
    if (score >= LEAST_LIKENESS && !table.readOnlyReason)
      tables.push({ table, score: score + (label === named?.label ? 1 : 0) });
  }
  return tables.sort((a, b) => b.score - a.score).map(({ table }) => table);
}

/** The key that the table's last update or merge used, or its primary key, or else one that the file bears out. */
async function suggestKey(tools: ImportTools, request: ImportRequest): Promise<string | null> {
  const usual = await planRequest(tools, { ...request, mode: 'update', key: undefined });
  const { remembered, table } = usual.destination;
  const isSettled = remembered.key !== undefined || table?.own === false;
  if (isSettled && !findObstacle(usual)) return keyLabel(usual) ?? null;
  const plan = await planRequest(tools, { ...request, mode: 'append' });
  return findObstacle(plan) ? null : rehearse(tools, plan, findKey);
}

/**
 * Finds the table that a file is a newer version of, and the key to match by. A request that names its table gets a key
 * for that one.
 */
export async function proposeUpdate(tools: ImportTools, request: ImportRequest): Promise<UpdateProposal | null> {
  const { db, signal } = tools;
  const plan = await planRequest(tools, request);
  const named = plan.destination.table ? [plan.destination.table] : [];
  const tables = request.table === undefined ? await db.read((tx) => findLookalikes(tx, plan), signal) : named;
  let keyless: UpdateProposal | null = null;
  for (const table of tables.slice(0, 3)) {
    const imports = await db.read((tx) => readImports(tx, table.id), signal);
    const key = await suggestKey(tools, { ...request, table: table.label });
    const proposal = { table: table.label, lastImport: imports.at(-1)?.at ?? null, key };
    if (key !== null) return proposal;
    keyless ??= proposal;
  }
  return keyless;
}
