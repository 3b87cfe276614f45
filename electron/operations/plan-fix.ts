import type { Fix, Scope, TagMerge } from '../../shared/corrections';
import { TagwellError } from '../../shared/errors';
import { type Cell, type ColumnType, type Field, type Table, TYPE_LABELS } from '../../shared/tables';
import { checkFits, parseCell } from '../../shared/types';
import { listed, plural, quoted } from '../../shared/wording';
import { assertEditable, assertNoDependents, assertOwn } from '../history/guards';
import type { Transaction } from '../postgres/database';
import { sql } from '../postgres/sql';
import { isPlainUnknownSql } from '../problems/cells';
import { findField } from '../tables/find';
import { cellTextSql, columnSql } from '../tables/fragments';
import type { Conversion } from './conversions';
import { checkedCell, valueWording } from './fit';
import { scopeSql } from './scope';
import { holdsOneOfSql } from './stand-ins';
import { addingTags, mergingTags, type Rewrite, removingTags, replacing, trimming } from './text-fixes';

/** How a fix is carried out. With a conversion, `value` is the text that goes into it. */
export interface FixPlan extends Rewrite {
  field: Field;
  /** The history's description, up to the number of rows. */
  action: string;
  conversion?: Omit<Conversion, 'condition'>;
  newType?: ColumnType;
}

type Steps = Omit<FixPlan, 'field'>;
type FixOf<Kind extends Fix['kind']> = Extract<Fix, { kind: Kind }>;

function tagsWording(tags: readonly string[]): string {
  return tags.length > 3 ? plural(tags.length, 'tag') : listed(tags.map(quoted));
}

function mergeWording(merges: readonly TagMerge[]): string {
  const [{ tags, into } = { tags: [], into: '' }] = merges;
  const others = tags.filter((tag) => tag !== into);
  if (merges.length > 1) return `Merged ${plural(merges.length, 'group')} of tags`;
  return tags.length === 1
    ? `Renamed the tag ${tagsWording(tags)} to ${quoted(into)}`
    : `Merged ${tagsWording(others)} into ${quoted(into)}`;
}

function assertNewTags(field: Field, tags: string[]): void {
  checkFits(field, tags);
  if (tags.every((tag) => tag.trim() !== '')) return;
  throw new TagwellError('invalid-value', 'A tag cannot be blank.', 'Type its name.');
}

async function planTags(
  tx: Transaction,
  table: Table,
  field: Field,
  fix: FixOf<'add-tags' | 'remove-tags' | 'merge-tags'>,
): Promise<Steps> {
  if (field.type !== 'text[]')
    throw new TagwellError('usage', `${field.name} holds no tags.`, 'Choose a field that does.');
  if (fix.kind === 'merge-tags') {
    assertNewTags(
      field,
      fix.merges.map(({ into }) => into),
    );
    return { ...mergingTags(field, fix.merges), action: mergeWording(fix.merges) };
  }
  if (fix.kind === 'remove-tags') {
    return { ...removingTags(field, fix.tags), action: `Removed ${tagsWording(fix.tags)} from ${field.name}` };
  }
  assertNewTags(field, fix.tags);
  const rewrite = addingTags(field, fix.tags, await isPlainUnknownSql(tx, table, field));
  return { ...rewrite, action: `Added ${tagsWording(fix.tags)} to ${field.name}` };
}

async function planValue(tx: Transaction, table: Table, field: Field, fix: FixOf<'set' | 'fill'>): Promise<Steps> {
  const cell = await checkedCell(tx, field, fix.value);
  const [value, wording] = [cellTextSql(cell), valueWording(field, cell)];
  if (fix.kind === 'set') return { value, condition: sql`true`, action: `Set ${field.name} to ${wording}` };
  const condition = await isPlainUnknownSql(tx, table, field);
  return { value, condition, action: `Filled unknown ${field.name} with ${wording}` };
}

async function planFillFrom(tx: Transaction, table: Table, field: Field, fix: FixOf<'fill-from'>): Promise<Steps> {
  const source = findField(table, fix.source);
  const conversion = { source, target: field, options: { zone: fix.zone }, retriesProblems: false };
  return {
    value: sql`${columnSql(source)}::text`,
    condition: sql`${columnSql(source)} is not null and ${await isPlainUnknownSql(tx, table, field)}`,
    action: `Filled unknown ${field.name} from ${source.name}`,
    conversion: source.sqlType === field.sqlType ? undefined : conversion,
  };
}

function planStandIn(field: Field, given: readonly Cell[]): Steps {
  checkFits(field, null);
  const values = given.map((cell) => valueWording(field, cell));
  return {
    value: sql`null::text`,
    condition: holdsOneOfSql(field, given),
    action: `Turned ${listed(values, 3)} in ${field.name} into unknown`,
  };
}

async function planRetype(tx: Transaction, table: Table, field: Field, fix: FixOf<'retype'>): Promise<Steps> {
  const { type, zone, delimiter } = fix;
  assertOwn(table);
  if (field.sqlType === type) {
    throw new TagwellError('usage', `${field.name} has the type ${TYPE_LABELS[type]} already.`, 'Choose another type.');
  }
  await assertNoDependents(tx, table, field.name);
  const target = { ...field, type, sqlType: type, baseType: type, nullable: true };
  return {
    value: sql`${columnSql(field)}::text`,
    condition: sql`true`,
    action: `Changed the type of ${field.name} to ${TYPE_LABELS[type]}`,
    conversion: { source: field, target, options: { zone, delimiter }, retriesProblems: true },
    newType: type,
  };
}

async function planSteps(tx: Transaction, table: Table, field: Field, fix: Fix): Promise<Steps> {
  switch (fix.kind) {
    case 'set':
    case 'fill':
      return planValue(tx, table, field, fix);
    case 'fill-from':
      return planFillFrom(tx, table, field, fix);
    case 'stand-in':
      return planStandIn(field, fix.values);
    case 'retype':
      return planRetype(tx, table, field, fix);
    case 'trim':
      return { ...trimming(field, fix.collapse), action: `Trimmed ${field.name}` };
    case 'replace': {
      for (const text of [fix.find, fix.replacement]) parseCell('text', text);
      const replacement = fix.replacement === '' ? 'nothing' : quoted(fix.replacement);
      const action = `Replaced ${quoted(fix.find)} with ${replacement} in ${field.name}`;
      return { ...(await replacing(tx, field, fix)), action };
    }
    default:
      return planTags(tx, table, field, fix);
  }
}

export async function planFix(
  tx: Transaction,
  table: Table,
  { field: name, scope, fix }: { field: string; scope: Scope; fix: Fix },
): Promise<FixPlan> {
  const field = findField(table, name);
  assertEditable(table, field);
  const steps = await planSteps(tx, table, field, fix);
  if (steps.newType) return { ...steps, field };
  return { ...steps, field, condition: sql`${await scopeSql(tx, table, scope)} and ${steps.condition}` };
}
