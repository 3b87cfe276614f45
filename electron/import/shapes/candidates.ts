import * as evidence from './evidence';
import { SIDE_NAME, USUAL_NAME } from './evidence';
import { EACH, type Place, type Step, spellPath, spellPlace } from './places';
import { type NameList, type RowsReading, readAsRows } from './rows';
import { isStructure, membersOf, only, type Reached, type Sketch, stepInto, sumOf } from './sketch';
import { hasTypedValues } from './typed-values';

/** A place that could hold the records, with what was found there. */
export interface Candidate extends Pick<RowsReading, 'names' | 'namesAt' | 'labelsKey'> {
  place: Place;
  count: number;
  /** Only some of the values around it were looked at. */
  isEstimate: boolean;
  bytes: number;
  /** The keys of its first records, and whether each holds a list or an object. */
  fields: { key: string; isStructure: boolean }[];
  /** About as much as its count, and 0 for a place that is offered and never taken by itself. */
  likelihood: number;
  /** It is what the path alone means, of the places that differ only in their arrangement. */
  isUsualReading: boolean;
  /** Its records get the key that they stand under as a field. */
  isKeyed?: boolean;
  hasTypedValues?: boolean;
  /** The plain values of the object around each of several lists, which say whose records those are. */
  parentKeys: string[];
}

/** What the way to some values says about them. */
interface Approach {
  path: Step[];
  /** `likely`: they may be the records. `if-plain`: only if they are many and have a usual name. `offered`: they are parts of records. */
  standing: 'likely' | 'if-plain' | 'offered';
  parentKeys: string[];
  /** The object that holds them, if one does. */
  parent?: Reached;
  /** An object on the way says much about a thing of its own, as an order does, so a short list in it is only a part. */
  isInThing?: boolean;
}

const DEEPEST = 10;
const MOST_VISITS = 600;
const MOST_PARENT_KEYS = 12;
/** Fewer values than this inside a record are more likely its parts than a table of their own. */
const FEW = 10;
/** Below any place that has a record, and above one that has none. */
const LAST_RESORT = { emptyList: 0.5, topLevel: 0.9, wholeFile: 0.1 };

function fieldsOf(records: Reached): Candidate['fields'] {
  const members = membersOf({ ...records, sketches: records.sketches.slice(0, 50) });
  if (members.length > 0) return members.map((member) => ({ key: member.key, isStructure: isStructure(member) }));
  return records.sketches.slice(0, 1).map((first) => ({ key: 'value', isStructure: isStructure(first) }));
}

/** Goes through a sketch and lists every place that could hold records. */
class Finder {
  readonly found: Candidate[] = [];
  private readonly nameLists: NameList[] = [];
  /** Rows wait for their names, which may come after them. */
  private readonly waitingRows: (() => void)[] = [];
  private visits = 0;

  constructor(private readonly fileBytes: number) {}

  finish(): Candidate[] {
    for (const add of this.waitingRows) add();
    const naming = this.found.flatMap(({ namesAt }) => namesAt ?? []);
    for (const each of this.found) if (naming.includes(spellPath(each.place.path))) each.likelihood = 0;
    const distinct = new Map(this.found.toReversed().map((each) => [spellPlace(each.place), each]));
    return [...distinct.values()].reverse().sort((a, b) => b.likelihood - a.likelihood || b.bytes - a.bytes);
  }

  visitAnew(values: Reached, approach: Approach): void {
    this.visits = 0;
    this.visit(values, approach);
  }

  visit(values: Reached, approach: Approach): void {
    if (++this.visits > MOST_VISITS) return;
    const [lists, objects] = [only(values, 'list'), only(values, 'object')];
    if (lists.total > 0 && lists.total >= objects.total) this.visitLists(lists, approach);
    else if (objects.total > 0) this.visitObjects(objects, approach);
  }

  add(place: Place, around: Reached, records: Reached, approach: Approach, details: Partial<Candidate>): Candidate {
    const candidate = {
      place,
      count: Math.round(records.total),
      isEstimate: around.total > around.sketches.length,
      bytes: sumOf(around, 'bytes'),
      fields: fieldsOf(records),
      likelihood: 0,
      isUsualReading: true,
      hasTypedValues: hasTypedValues(records.sketches),
      parentKeys: approach.parentKeys,
      ...details,
    };
    this.found.push(candidate);
    return candidate;
  }

  /** The count, with a lead for names such as `data` and a handicap for names such as `errors`. */
  private weigh(count: number, { path, standing }: Approach): number {
    const isUsual = USUAL_NAME.test(path.at(-1) ?? '');
    if (standing === 'offered' || (standing === 'if-plain' && (count < FEW || !isUsual))) return 0;
    return (count * (isUsual ? 20 : 1)) / (path.some((step) => SIDE_NAME.test(step ?? '')) ? 50 : 1);
  }

  private shareOf(values: Reached): number {
    return sumOf(values, 'bytes') / this.fileBytes;
  }

  private visitLists(lists: Reached, approach: Approach): void {
    const { path, standing, isInThing } = approach;
    const items = stepInto(lists, EACH);
    const [objects, inner] = [sumOf(lists, 'objects'), sumOf(lists, 'lists')];
    const isUsual = USUAL_NAME.test(path.at(-1) ?? '');
    const isPart = !isUsual && items.total < FEW && this.shareOf(lists) < 0.3 && isInThing;
    let likelihood = objects * 2 < items.total || isPart ? 0 : this.weigh(objects, approach);
    // An empty page of results is no records, not one record that holds an empty list.
    if (items.total === 0 && isUsual && path.length <= 2 && this.weigh(1, approach) >= 1)
      likelihood = LAST_RESORT.emptyList;
    if (path.length === 0) likelihood = Math.max(objects > inner ? objects : 0, LAST_RESORT.topLevel);
    // The elements of lists that are themselves reached by a star need a star of their own.
    const place = { path: path.at(-1) === EACH ? [...path, EACH] : path };
    const plain = this.add(place, lists, items, approach, { likelihood });
    this.noteNames(lists, path);

    const [list] = lists.sketches;
    const holdsObjects = (each: Sketch): boolean =>
      each.kind === 'list' && each.objects > 0 && each.objects === each.count;
    const pageAt =
      list && list.count <= 4 && list.lists === 1 && list.count > 1 ? list.children.findIndex(holdsObjects) : -1;
    if (pageAt >= 0) {
      plain.likelihood = Math.min(plain.likelihood, path.length === 0 ? LAST_RESORT.topLevel : 0);
      this.visit(stepInto(lists, String(pageAt)), { ...approach, path: [...path, String(pageAt)], parent: undefined });
    } else if (inner >= items.total * 0.9 && inner > 0) {
      const rows = only(items, 'list');
      const arePages =
        sumOf(rows, 'objects') > sumOf(rows, 'count') * 0.9 ||
        rows.sketches.every((row) => row.children.some(holdsObjects) && row.count === 2);
      if (arePages)
        this.visit(rows, {
          ...approach,
          path: [...path, EACH],
          standing: path.length === 0 || isUsual ? standing : 'offered',
          parent: undefined,
        });
      if (!arePages && path.at(-1) !== EACH) this.addRows(lists, plain, approach);
    } else if (list && lists.total === 1 && evidence.holdsUnlikeTables(list)) {
      plain.likelihood = Math.min(plain.likelihood, LAST_RESORT.topLevel);
      for (const at of list.children.keys())
        this.visit(stepInto(lists, String(at)), { ...approach, path: [...path, String(at)] });
    } else if (objects > 0) {
      const records = only(items, 'object');
      this.visitMembers(records, { ...approach, path: [...path, EACH] }, true);
      const key = path.length > 0 ? evidence.wrappedRecordKey(records) : undefined;
      if (key === undefined) return;
      const parentKeys = membersOf(records).flatMap((member) => (member.key === key ? [] : [member.key]));
      const wrapped = stepInto(records, key);
      this.add({ path: [...path, EACH, key] }, wrapped, wrapped, approach, { likelihood: likelihood * 2, parentKeys });
    }
  }

  private noteNames({ sketches, total }: Reached, path: Step[]): void {
    const [names, ...others] = sketches.slice(0, 50).map(evidence.namesIn);
    const isSure =
      total === sketches.length && sketches.length <= 50 && others.every((other) => other?.join() === names?.join());
    if (names && isSure) this.nameLists.push({ path, names });
  }

  addRows(lists: Reached, plain: Candidate, approach: Approach): void {
    this.waitingRows.push(() => {
      const { path } = approach;
      const reading = readAsRows(lists, { ...approach, share: this.shareOf(lists) }, this.nameLists);
      if (!reading) return;
      const standing = reading.namesAt && approach.standing === 'if-plain' ? 'likely' : approach.standing;
      const likelihood = reading.isUsualReading ? this.weigh(reading.count, { ...approach, standing }) * 2 : 0;
      const details = { ...reading, likelihood, isKeyed: reading.labelsKey !== undefined };
      this.add({ path, arrangement: 'rows' }, lists, stepInto(lists, EACH), approach, details);
      if (!reading.isUsualReading || path.length === 0) return;
      Object.assign(plain, { place: { path, arrangement: 'plain' }, isUsualReading: false });
    });
  }

  private visitObjects(objects: Reached, approach: Approach): void {
    const { path } = approach;
    const [object] = objects.sketches as [Sketch];
    const members = stepInto(objects, EACH);
    const isMain = path.length === 0 || this.shareOf(objects) >= 0.5;
    const each = [...path, EACH];
    const offered: Approach = { ...approach, standing: 'offered' };

    const columns = objects.total === 1 ? evidence.holdsColumns(object) : 'no';
    if (columns !== 'no') {
      const all = object.children.filter(isStructure);
      const count = all[0]?.count ?? 0;
      const fields = all.map(({ key, objects, lists }) => ({ key, isStructure: objects + lists > 0 }));
      const likelihood = columns === 'likely' && isMain ? this.weigh(count, approach) * 2 : 0;
      this.add({ path, arrangement: 'columns' }, objects, members, approach, {
        count,
        fields,
        likelihood,
        isUsualReading: columns === 'likely',
      });
      if (likelihood > 0) approach = offered;
    }
    if (objects.total === 1 && evidence.isGrouped(object)) {
      const likelihood = isMain ? this.weigh(sumOf(members, 'count'), approach) : 0;
      this.add({ path: [...each, EACH] }, members, stepInto(members, EACH), approach, { likelihood, isKeyed: true });
      this.visitMembers(objects, likelihood > 0 ? offered : approach, false);
    } else if (evidence.hasLikeMembers(objects)) {
      const isTable =
        path.length === 0 ||
        members.total >= FEW ||
        USUAL_NAME.test(path.at(-1) ?? '') ||
        (members.total >= 3 && this.shareOf(objects) >= 0.7);
      const likelihood = isTable ? this.weigh(members.total, approach) : 0;
      this.add({ path: each }, objects, members, approach, { likelihood, isKeyed: true });
      const inner = only(members, 'object');
      if (likelihood === 0 && members.total < FEW) this.visitMembers(objects, approach, false);
      else if (evidence.hasLikeMembers(inner)) this.visitObjects(inner, { ...offered, path: each });
      else this.visitMembers(inner, { ...offered, path: each }, true);
    } else if (evidence.isKeyedByData(object)) {
      this.add({ path: each }, objects, members, approach, {
        likelihood: isMain ? this.weigh(members.total, approach) : 0,
        isKeyed: true,
      });
    } else if (columns !== 'likely') this.visitMembers(objects, approach, false);
  }

  /** `areRecords`: the objects are themselves a candidate, so what lies in them needs evidence to be preferred. */
  visitMembers(objects: Reached, approach: Approach, areRecords: boolean): void {
    if (approach.path.length >= DEEPEST) return;
    const members = membersOf(objects)
      .filter(isStructure)
      .sort((a, b) => b.bytes - a.bytes);
    const plainKeys = membersOf(objects)
      .filter((member) => !isStructure(member))
      .map(({ key }) => key);
    const isInThing = approach.isInThing || evidence.ownValues(objects).length >= 3;
    for (const { key } of members.slice(0, 60)) {
      const values = stepInto(objects, key);
      let { standing, parentKeys } = approach;
      if (areRecords && !evidence.arePages(objects, key)) {
        const isShell = objects.total === 1 && approach.path.length > 0 && this.shareOf(values) >= 0.5;
        standing = isShell && standing !== 'offered' ? 'if-plain' : 'offered';
        parentKeys = [...new Set([...plainKeys, ...parentKeys])].slice(0, MOST_PARENT_KEYS);
      } else if (areRecords && standing === 'likely' && only(values, 'list').total === 0) standing = 'if-plain';
      const before = this.found.length;
      this.visit(values, { path: [...approach.path, key], standing, parentKeys, parent: objects, isInThing });
      // However few records pages hold, they come before the pages themselves.
      if (areRecords)
        for (const each of this.found.slice(before)) if (each.likelihood >= 1) each.likelihood += objects.total;
    }
  }
}

/**
 * The places of a file, the likeliest first. `top` has its top-level values as elements, and `areRecords` says that
 * each of those is a record unless it is a page. The places at `wanted` paths are listed however unlikely they are.
 */
export function findCandidates(top: Sketch, areRecords: boolean, wanted: readonly Step[][]): Candidate[] {
  const finder = new Finder(top.bytes || 1);
  const whole: Reached = { sketches: [top], total: 1 };
  const values = stepInto(whole, EACH);
  const approach: Approach = { path: [], standing: 'likely', parentKeys: [] };
  if (areRecords || top.lists === 0) {
    const likelihood = areRecords ? Math.max(top.objects, LAST_RESORT.topLevel) : LAST_RESORT.wholeFile;
    const plain = finder.add({ path: [] }, whole, values, approach, { likelihood });
    if (areRecords && top.lists > top.count * 0.9) finder.addRows(whole, plain, approach);
  }
  if (areRecords) finder.visitMembers(only(values, 'object'), approach, true);
  else finder.visit(values, approach);
  for (const path of wanted.filter((each) => each.length > 0 && each.at(-1) !== EACH)) {
    const parent = path.slice(0, -1).reduce(stepInto, values);
    finder.visitAnew(stepInto(parent, path.at(-1) as Step), { ...approach, path, standing: 'offered', parent });
  }
  return finder.finish();
}
