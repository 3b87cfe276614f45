import type { Conversion, FieldChoice, ImportMode, PreviewField } from '../../../shared/imports';
import type { ColumnType, Field, FieldType } from '../../../shared/tables';
import { CONVERTED_TYPE } from '../../../shared/types/conversions';
import { looksLikeTags } from '../../../shared/types/tags';
import type { FieldDefinition } from '../../tables/create';
import { keyId } from '../infer/census';
import { decideType, widenType } from '../infer/decide-type';
import { addCounts, countOf, Form, type FormCounts, formsThatFit } from '../infer/forms';
import type { Destination } from './destination';
import type { Match } from './match';

/** One column of an import, and how values get into it. */
export interface PlannedField extends Match {
  id: string;
  key: string;
  type: FieldType;
  target: PreviewField['target'];
  /** The table's field of that name, if it has one. */
  existing: Field | undefined;
  conversion: Conversion | null;
  skip: boolean;
  counts: FormCounts;
  /** The forms of value that fit. Any other is a problem. */
  accepts: Form[];
  isTagField: boolean;
  /** What the user decided, now or before. */
  choice: FieldChoice;
}

function holdsTags({ leaves }: Match): boolean {
  const count = leaves.reduce((sum, { tags }) => sum + tags.count, 0);
  const bytes = leaves.reduce((sum, { tags }) => sum + tags.bytes, 0);
  return looksLikeTags(
    bytes / (count || 1),
    leaves.flatMap((leaf) => leaf.sample),
  );
}

function newType(counts: FormCounts, conversion: Conversion | null): ColumnType {
  const type = decideType(counts);
  return conversion && (type === 'text' || type === 'jsonb') ? CONVERTED_TYPE[conversion.kind] : type;
}

function typeInOwnTable(existing: ColumnType, stored: number, counts: FormCounts): ColumnType {
  if (existing !== 'timestamp') return widenType(existing, stored, counts);
  const inUtc = [...counts];
  inUtc[Form.Timestamp] = countOf(counts, [Form.Timestamp, Form.Timestamptz]);
  inUtc[Form.Timestamptz] = 0;
  return widenType(existing, stored, inUtc);
}

export function planField(
  match: Match,
  chosen: FieldChoice,
  { table, stored, remembered }: Destination,
  mode: ImportMode,
): PlannedField {
  const [{ path, source }] = match.leaves;
  const id = keyId(path);
  const before = remembered.fields?.[id] ?? {};
  const choice = {
    ...before,
    ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined)),
  };
  const column = choice.column?.trim() ?? match.column;
  const existing = table?.fields.find(({ name }) => name === column);
  // The field's type has been changed in the table since.
  if (existing && chosen.type === undefined && choice.type !== existing.type) delete choice.type;
  const conversion = choice.conversion ?? null;
  const counts = addCounts(...match.leaves.map((leaf) => leaf.counts));

  let type: FieldType;
  if (!existing) type = choice.type ?? newType(counts, conversion);
  else if (!table?.own || existing.type === 'other' || existing.sqlType !== existing.baseType) type = existing.type;
  else type = choice.type ?? typeInOwnTable(existing.type, mode === 'replace' ? 0 : (stored.get(column) ?? 0), counts);

  let target: PlannedField['target'] = existing ? (type === existing.type ? 'existing' : 'widened') : 'new';
  if (existing ? existing.generated : table?.own === false) target = 'none';

  const meant = choice.type !== undefined || (type === 'timestamp' && target === 'existing');
  return {
    ...match,
    id,
    key: source.join('.'),
    column,
    type,
    target,
    existing,
    conversion,
    skip: choice.skip ?? false,
    counts,
    accepts: type === 'other' ? formsThatFit('text', true) : formsThatFit(type, meant),
    isTagField: type === 'text[]' && (conversion !== null || holdsTags(match)),
    choice,
  };
}

/** The type in which values travel to Postgres. A type that Tagwell does not know is cast from text there. */
export function storedType({ type }: PlannedField): ColumnType {
  return type === 'other' ? 'text' : type;
}

export function definitionOf(field: PlannedField): FieldDefinition {
  const { column, leaves, isTagField } = field;
  const type = storedType(field);
  const sources = leaves.map(({ source }) => source);
  return { name: column, type, sources, isTagField: type === 'text[]' ? isTagField : undefined };
}
