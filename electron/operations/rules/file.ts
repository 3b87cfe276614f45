import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { HistoryEntry } from '../../../shared/corrections';
import { TagwellError } from '../../../shared/errors';
import type { Table, TableRef } from '../../../shared/tables';
import { formatBytes, plural } from '../../../shared/wording';
import { explainFileError } from '../../app/file-errors';
import { writeWholeFile } from '../../app/whole-file';
import type { Change } from '../../history/change';
import { assertWritable } from '../../history/guards';
import { recordChange } from '../../history/record-change';
import type { Transaction } from '../../postgres/database';
import { CheckedOperation, validated } from '../kinds/checked';
import { assertCanBeRule, findRule } from './keep';
import { addRule, readRules } from './store';

const FILE_FORMAT = 1;
/** Far more than rules that people make, and little enough that a data file given by mistake is refused at once. */
const MOST_BYTES = 10_000_000;
const MOST_RULES = 1000;

const fileSchema = z.strictObject({
  tagwellRules: z.literal(FILE_FORMAT),
  rules: z
    .array(
      z.strictObject({
        /** For a person who reads the file. Loading takes no notice of it. */
        description: z.string().optional(),
        enabled: z.boolean().default(true),
        operation: z.unknown(),
      }),
    )
    .max(MOST_RULES),
});

interface RulesFile {
  name: string;
  rules: { enabled: boolean; operation: CheckedOperation }[];
}

/** Writes the table's rules to a file, and counts them. One whose field is gone is saved as switched off. */
export async function saveRules(tx: Transaction, table: Table, path: string): Promise<number> {
  const rules = (await readRules(tx, table)).map(({ description, enabled, broken, data }) => ({
    description,
    enabled: enabled && broken === null,
    operation: data,
  }));
  const text = `${JSON.stringify({ tagwellRules: FILE_FORMAT, rules }, null, 2)}\n`;
  await writeWholeFile(path, (file) => pipeline([text], file));
  return rules.length;
}

/** Names the rule that a failure is about. */
function inRule(error: unknown, name: string, index: number): unknown {
  if (!(error instanceof TagwellError) || error.kind === 'cancelled') return error;
  const kind = error.kind === 'usage' ? 'invalid-file' : error.kind;
  const message = `Rule ${index + 1} of ${name} cannot be used. ${error.message}`;
  return new TagwellError(kind, message, `No rule was loaded. ${error.remedy}`, { cause: error });
}

async function readJson(path: string, name: string): Promise<unknown> {
  const bytes = await buffer(createReadStream(path, { end: MOST_BYTES })).catch((error) => {
    throw explainFileError(error, path);
  });
  if (bytes.length > MOST_BYTES) throw notRules(name, `it is larger than ${formatBytes(MOST_BYTES)}`);
  try {
    const hasUtf16Mark = bytes[0] === 0xff && bytes[1] === 0xfe;
    return JSON.parse(new TextDecoder(hasUtf16Mark ? 'utf-16le' : 'utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw notRules(name, `it is not valid JSON (${(error as Error).message})`);
  }
}

function notRules(name: string, because: string): TagwellError {
  const remedy = 'Choose a file to which Tagwell saved the rules of a table.';
  return new TagwellError('invalid-file', `${name} is no file of rules: ${because}.`, remedy);
}

/** Reads a file of rules and checks all of it. It is data: nothing in it is run as SQL or as code. */
export async function readRulesFile(path: string): Promise<RulesFile> {
  const name = basename(path);
  const json = await readJson(path, name);
  const format = z.object({ tagwellRules: z.number() }).safeParse(json).data?.tagwellRules;
  if (format === undefined) throw notRules(name, 'it lacks the key tagwellRules');
  if (format > FILE_FORMAT)
    throw new TagwellError('version', `A newer Tagwell saved ${name}.`, 'Update Tagwell to use it.');
  const rules = validated(fileSchema, json, name).rules.map(({ enabled, operation }, index) => {
    try {
      return { enabled, operation: CheckedOperation.from(operation) };
    } catch (error) {
      throw inRule(error, name, index);
    }
  });
  return { name, rules };
}

/** Applies a rule to the rows that are there, and makes the fields that it needs. Counts the cells. */
async function applyRule(change: Change, operation: CheckedOperation): Promise<number> {
  const { tx, table } = change;
  const plan = await operation.plan({ tx, table, isRule: true });
  assertCanBeRule(table, operation, plan);
  return (await plan.apply(change)).rowCount;
}

/** Adds the file's rules that the table lacks, and applies those that are switched on, as one entry of the history. */
export function loadRules(tx: Transaction, ref: TableRef, { name, rules }: RulesFile): Promise<HistoryEntry | null> {
  return recordChange(tx, ref, async (change) => {
    assertWritable(change.table);
    change.isRule = true;
    const present = await readRules(tx, change.table);
    let added = 0;
    let cells = 0;
    for (const [index, rule] of rules.entries()) {
      try {
        // A rule that is switched off may name fields that this table lacks.
        const operation = rule.enabled ? rule.operation.exactFor(change.table) : rule.operation;
        if (findRule(present, operation)) continue;
        if (rule.enabled) cells += await applyRule(change, operation);
        await addRule(change, operation, rule.enabled);
        added++;
      } catch (error) {
        throw inRule(error, name, index);
      }
    }
    const description = `Loaded ${plural(added, 'rule')} from ${name}, which changed ${plural(cells, 'cell')}`;
    return { description, rowCount: 0 };
  });
}
