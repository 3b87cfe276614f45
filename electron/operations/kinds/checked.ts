import { z } from 'zod';
import { TagwellError } from '../../../shared/errors';
import { OPERATION_VERSION, type Operation } from '../../../shared/operations';
import {
  fieldNamed,
  fieldTestOf,
  namesFieldOf,
  namesListed,
  renameFieldInQuery,
  subjectNamed,
} from '../../../shared/query/fields';
import { tokenize } from '../../../shared/query/tokens';
import type { Field, Table } from '../../../shared/tables';
import { parseCell } from '../../../shared/types';
import { quoted, shorten } from '../../../shared/wording';
import { sql } from '../../postgres/sql';
import { filterSql } from '../../search/query/filter';
import { asWrittenSql } from '../../tables/distributed';
import { findField } from '../../tables/find';
import { type OperationKind, type Plan, type Planning, zoneSchema } from '../planning/definition';
import { OPERATION_KINDS } from '.';

/** What every operation has beside the settings of its kind. */
const commonSchema = z.looseObject({
  kind: z.string(),
  version: z.int().min(1).default(OPERATION_VERSION),
  /** The rows that it works on. Without it, all rows. */
  where: z.strictObject({ query: z.string(), zone: zoneSchema }).optional(),
});

type Where = z.output<typeof commonSchema>['where'];

/** As much of a field as it takes to tell whether a query names it. */
type NamedField = Pick<Field, 'name' | 'type' | 'sources'>;

function fieldsInQuery(query: string, fields: readonly NamedField[]): string[] {
  return tokenize(query, namesFieldOf(fields)).flatMap((term) => {
    if (term.kind !== 'term' || !term.field) return [];
    if (!fieldTestOf(fields, term)) return subjectNamed(fields, term.field.text)?.field.name ?? [];
    return namesListed(fields, term.value.text).flatMap((name) => fieldNamed(fields, name)?.name ?? []);
  });
}

/** Gives the data in its checked form, or names the first mistake in it. */
export function validated<Output>(schema: z.ZodType<Output>, data: unknown, subject: string): Output {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = issue?.path.length ? ` in ${quoted(issue.path.join('.'))}` : '';
  const cause = shorten(issue?.message.replace(/^Invalid \w+: /, '') ?? '', 200);
  throw new TagwellError(
    'invalid-value',
    `${subject} has a mistake${place}: ${cause}.`,
    'Correct that, and try again.',
  );
}

function assertStorable(value: unknown): void {
  if (typeof value === 'string') parseCell('text', value);
  else if (typeof value === 'object' && value !== null) Object.values(value).forEach(assertStorable);
}

/** An operation of a known kind with valid settings. Whether it suits a table shows when it is planned. */
export class CheckedOperation {
  private constructor(
    private readonly kind: OperationKind,
    private readonly settings: Record<string, unknown>,
    readonly where: Where,
  ) {}

  /** Takes data from anywhere: the window, a command, the bookkeeping or a file. */
  static from(data: unknown): CheckedOperation {
    const { kind: name, version, where, ...given } = validated(commonSchema, data, 'The operation');
    if (version > OPERATION_VERSION) {
      throw new TagwellError('version', 'A newer Tagwell wrote this operation.', 'Update Tagwell to use it.');
    }
    const kind = OPERATION_KINDS.find((each) => each.kind === name);
    if (!kind) {
      const remedy = 'Check its spelling. If a newer Tagwell wrote it, update this one.';
      throw new TagwellError('invalid-value', `There is no operation ${quoted(name)}.`, remedy);
    }
    const settings = validated(kind.settings, given, `The operation ${name}`);
    assertStorable(settings);
    const isNarrowed = where !== undefined && where.query.trim() !== '' && !kind.coversAllRows;
    return new CheckedOperation(kind, settings, isNarrowed ? where : undefined);
  }

  /** The form in which it is stored. */
  get data(): Operation {
    return {
      version: OPERATION_VERSION,
      kind: this.kind.kind,
      ...this.settings,
      ...(this.where && { where: this.where }),
    };
  }

  get coversAllRows(): boolean {
    return this.kind.coversAllRows ?? false;
  }

  /** The fields whose values decide what it writes, those of its query included. */
  reads(fields: readonly NamedField[]): string[] {
    return [...new Set([...this.namesIn(this.kind.reads), ...fieldsInQuery(this.where?.query ?? '', fields)])];
  }

  /** The fields that it writes or makes. */
  writes(): string[] {
    return this.namesIn([...this.kind.writes, ...(this.kind.creates ?? [])]);
  }

  /** The same operation once the field `from` is called `to`. `fields` are the table's before that. */
  renamed(fields: readonly NamedField[], from: string, to: string): CheckedOperation {
    const { reads, writes, creates = [] } = this.kind;
    const settings = this.withNames([...reads, ...writes, ...creates], (name) => (name === from ? to : name));
    const where = this.where && { ...this.where, query: renameFieldInQuery(this.where.query, fields, from, to) };
    return new CheckedOperation(this.kind, settings, where);
  }

  /** With each field under its exact name, where a user may have typed its key or another case. */
  exactFor(table: Table): CheckedOperation {
    const settings = this.withNames([...this.kind.reads, ...this.kind.writes], (name) => findField(table, name).name);
    return fieldsInQuery(this.where?.query ?? '', table.fields).reduce<CheckedOperation>(
      (operation, name) => operation.renamed(table.fields, name, name),
      new CheckedOperation(this.kind, settings, this.where),
    );
  }

  /** `Fill unknown awards with 0 where team:red`. */
  describeAsRule(table: Table): string {
    const { verb, object } = this.kind.describe(this.settings, table);
    return `${verb} ${object}${this.where ? ` where ${shorten(this.where.query.trim(), 120)}` : ''}`;
  }

  /** `Filled unknown awards with 0`. */
  describeAsDone(table: Table): string {
    const { past, object } = this.kind.describe(this.settings, table);
    return `${past} ${object}`;
  }

  /** `scope` narrows it further, to rows that no query names. */
  async plan({ scope = sql`true`, ...planning }: Omit<Planning, 'scope'> & Partial<Planning>): Promise<Plan> {
    const found = this.where ? await filterSql(planning.tx, planning.table, this.where) : sql`true`;
    const rows = planning.table.isDistributed ? sql`${asWrittenSql(planning.table)} and ${scope}` : scope;
    return this.kind.plan(this.settings, { ...planning, scope: sql`${rows} and ${found}` });
  }

  private namesIn(keys: readonly string[]): string[] {
    return keys.flatMap((key) => this.settings[key] as string | string[]);
  }

  private withNames(keys: readonly string[], rename: (name: string) => string): Record<string, unknown> {
    const settings = { ...this.settings };
    for (const key of keys) {
      const names = this.settings[key] as string | string[];
      settings[key] = Array.isArray(names) ? names.map(rename) : rename(names);
    }
    return settings;
  }
}
