import { looksLikeTable, startsWithHeader, USUAL_NAME } from './evidence';
import { EACH, type Step, spellPath } from './places';
import { isStructure, only, type Reached, type Sketch, stepInto } from './sketch';
import { NAMES_KEY } from './walker';

/** A list that could be giving the names of columns. */
export interface NameList {
  path: Step[];
  names: string[];
}

/** How lists of lists would be read as the rows of a table. */
export interface RowsReading {
  count: number;
  fields: { key: string; isStructure: boolean }[];
  /** Something speaks for reading them so. */
  isUsualReading: boolean;
  /** The names of their columns, or that the first row has them. Without either, the columns are numbered. */
  names?: string[] | 'first-row';
  /** The path of the list that the names come from. */
  namesAt?: string;
  /** The key of the list beside them that has a label for each row. */
  labelsKey?: string;
}

/** Rows with no names are taken for a table if they are this many, and this share of their file. */
const UNNAMED = { rows: 10, width: 3, share: 0.6 };

/** The list of as many names as there are columns that is called like one, or else stands beside the rows. */
function findNames(nameLists: readonly NameList[], path: Step[], width: number): NameList | undefined {
  const rank = (other: Step[]): number => {
    const key = other.at(-1) ?? '';
    const isBeside = spellPath(other.slice(0, -1)) === spellPath(path.slice(0, -1)) && key !== 'index';
    return /types?$/i.test(key) ? 0 : Number(NAMES_KEY.test(key)) * 2 + Number(isBeside);
  };
  const fitting = nameLists.filter((each) => each.names.length === width && rank(each.path) > 0);
  return fitting.sort((a, b) => rank(b.path) - rank(a.path))[0];
}

/** pandas writes the labels of its rows before them, under `index`. Mere row numbers are left out. */
function labelsBefore(parent: Sketch | undefined, rows: Sketch | undefined): string | undefined {
  const before = parent?.children.slice(0, rows && parent.children.indexOf(rows));
  const labels = before?.find(({ key, count, kind }) => key === 'index' && kind === 'list' && count === rows?.count);
  return labels?.children.some(({ text }, index) => text !== String(index)) ? labels.key : undefined;
}

/** Undefined for lists that are too uneven to be rows. `share` is how much of the file they are. */
export function readAsRows(
  lists: Reached,
  { path, parent, share }: { path: Step[]; parent?: Reached; share: number },
  nameLists: readonly NameList[],
): RowsReading | undefined {
  const rows = only(stepInto(lists, EACH), 'list');
  const width = rows.sketches.reduce((most, { count }) => Math.max(most, count), 0);
  const isEven = rows.sketches.filter(({ count }) => count === width).length >= rows.sketches.length * 0.9;
  const source = findNames(nameLists, path, width);
  const opening = lists.sketches[0]?.children ?? [];
  const firstRow = opening[0]?.children.map(({ text }) => text) ?? [];
  const hasHeader = source ? firstRow.join() === source.names.join() : startsWithHeader(opening);
  if (width === 0 || (!source && !hasHeader && !isEven)) return undefined;

  const isLarge = rows.total >= UNNAMED.rows && width >= UNNAMED.width && path.length > 0;
  const isMain = share >= UNNAMED.share && (isLarge || looksLikeTable(opening));
  const keys =
    source?.names ?? Array.from({ length: width }, (_, at) => (hasHeader && firstRow[at]) || `column_${at + 1}`);
  return {
    count: Math.round(rows.total - (hasHeader ? lists.total : 0)),
    fields: keys.map((key, at) => ({
      key,
      isStructure: opening.some(({ children }) => children[at] && isStructure(children[at])),
    })),
    isUsualReading: Boolean(source) || hasHeader || isMain || (USUAL_NAME.test(path.at(-1) ?? '') && width >= 2),
    names: hasHeader ? 'first-row' : source?.names,
    namesAt: source && spellPath(source.path),
    labelsKey: labelsBefore(parent?.sketches[0], lists.sketches[0]),
  };
}
