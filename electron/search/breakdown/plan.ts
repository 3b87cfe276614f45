import type { Axis, AxisRequest } from '../../../shared/breakdown';
import { type Subject, subjectName } from '../../../shared/query/fields';
import { writeUnknown, writeWord } from '../../../shared/query/write';
import { isOtherList } from '../../../shared/tables';
import { join, type Sql, sql } from '../../postgres/sql';
import { type Filter, filterIn } from '../query/filter';
import { assertHasPlainValues } from '../query/paths';
import { groupTimes } from './by-time';
import { groupByValue, groupNumberField, groupPath } from './by-value';
import type { Grouping } from './grouping';

/** An axis before it is counted. Its last group is "other". */
export interface Plan extends Omit<Axis, 'groups'> {
  groups: Grouping['groups'];
  /** The positions of the groups of the row `t`, as an array that may repeat one. Empty if it is in "other". */
  positions: Sql;
  keys: Grouping['keys'];
}

function groupingOf(filter: Filter, subject: Subject, request: AxisRequest, zone: string): Promise<Grouping> {
  const { field } = subject;
  switch (field.type) {
    case 'jsonb':
      return groupPath(filter, subject, request);
    case 'bigint':
    case 'numeric':
      return groupNumberField(filter, subject, request);
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return groupTimes(filter, field, field.type, zone, request.step);
    default:
      return groupByValue(filter, subject, request.limit);
  }
}

/** The groups of the rows that have no value to count. */
function valuelessGroups(subject: Subject): Grouping['groups'] {
  const { field } = subject;
  const name = writeWord(subjectName(subject));
  const query = writeUnknown(subjectName(subject), field.type);
  const unknown = { kind: 'unknown', label: 'unknown', json: 'null', query } as const;
  if (field.type !== 'text[]' && !isOtherList(field)) return [unknown];
  return [
    { kind: 'empty', label: field.isTagField ? 'no tags' : 'empty list', json: '[]', query: `${name}:empty` },
    unknown,
  ];
}

export async function planAxis(filter: Filter, subject: Subject, request: AxisRequest, zone: string): Promise<Plan> {
  const { groups, position, from, keys, unlisted, steps } = await groupingOf(filter, subject, request, zone);
  if (subject.path && groups.length === 0) await assertHasPlainValues(filter, subject);
  const valueless = valuelessGroups(subject);
  const cases: Sql[] = [];
  for (const [index, { query }] of valueless.entries()) {
    const { condition } = await filterIn(filter, { query });
    cases.push(sql`when ${condition.rowwise} then array[${groups.length + index}::integer]`);
  }
  const inGroup = sql`nullif(least(greatest(${position}, -1), ${groups.length}::integer), ${groups.length}::integer)`;
  const found = from ? sql`array(select ${inGroup} from ${from})` : sql`array[${inGroup}]`;
  return {
    name: subjectName(subject.path?.length ? subject : { ...subject, path: null }),
    groups: [...groups, ...valueless, { kind: 'other', label: 'other', json: '"other"', query: '' }],
    positions: sql`case ${join(cases, ' ')} else array_remove(array_remove(${found}, null), -1) end`,
    keys,
    unlisted,
    steps,
  };
}
