import { listed, plural, quoted } from '../../../shared/wording';
import { UTF_8, WESTERN } from '../containers/decode';
import type { FileScan } from '../infer/scan';
import { EACH, liesWithin, spellPath, spellPlace } from '../shapes/places';
import type { Plan } from './plan';

/** Each rule is a sentence, or false where it does not apply. */
export function said(...rules: (string | false)[]): string[] {
  return rules.filter((rule) => rule !== false);
}

/** Stands for the file in a sentence, so that what is true of many files is said once. */
const FILE = '\0';
const MOST_LEFT_OUT = 3;
const MOST_ABOUT_FILES = 12;

/** The largest places beside the records, each with its count and the path that would take it. */
function leftOut({ reading, candidates }: FileScan, { request }: Plan): string[] {
  const { path } = reading.layout.place;
  const namesAt = candidates.find(({ place }) => spellPlace(place) === spellPlace(reading.layout.place))?.namesAt;
  const beside = candidates
    .filter(({ place, count, isUsualReading }) => count > 0 && isUsualReading && spellPath(place.path) !== namesAt)
    .filter(({ place }) => !liesWithin(place.path, path) && !liesWithin(path, place.path))
    .sort((a, b) => b.bytes - a.bytes);
  const outermost = beside.filter(
    (inner) =>
      !beside.some(
        (outer) => outer.place.path.length < inner.place.path.length && liesWithin(inner.place.path, outer.place.path),
      ),
  );
  const named = outermost.slice(0, MOST_LEFT_OUT).map(({ place, count, isEstimate, fields }) => {
    const what = plural(count, fields[0]?.key === 'value' && fields.length === 1 ? 'value' : 'record');
    return `${spellPath(place.path)} (${isEstimate ? 'about ' : ''}${what})`;
  });
  const [largest] = outermost;
  const how =
    request.namesFlags && largest
      ? ` To import the first instead: --records ${shellWord(spellPlace(largest.place))}`
      : '';
  return said(named.length > 0 && ` The largest of what is left out: ${listed(named)}.${how}`);
}

function shapeNotices(file: FileScan, plan: Plan): string[] {
  const { reading, passed, candidates } = file;
  const { place, names, carried = [], hasTypedValues } = reading.layout;
  const isKeyed = plan.scan.census.ids !== null && (place.path.includes(EACH) || place.arrangement !== undefined);
  const namesAt = candidates.find((each) => spellPlace(each.place) === spellPlace(place))?.namesAt;
  const beside = passed.length > 0 ? ` The rest of the file (${listed(passed)}) is not imported.` : '';
  const naming =
    names === 'first-row' ? 'named by the first of them' : names ? `named by ${namesAt ?? 'another list'}` : 'numbered';
  const isInside = place.path.length > 0 && (place.path.length > 1 || place.path[0] !== EACH || passed.length > 0);
  return said(
    (isInside || passed.length > 0) &&
      `The records of ${FILE} are those in ${spellPath(place.path)}.${beside}${leftOut(file, plan).join('')}`,
    isKeyed && `${FILE} is keyed by id. Each id is kept as a field of its record.`,
    place.arrangement === 'rows' && `${FILE} has its rows as lists, whose columns are ${naming}.`,
    place.arrangement === 'columns' && `${FILE} has its values by column. Each position in them is a record.`,
    carried.length > 0 &&
      `Each record also gets ${listed(carried.map(([key]) => quoted(key)))} from the object around it.`,
    Boolean(hasTypedValues) && `${FILE} wraps each value in the name of its type. The values are unwrapped.`,
  );
}

function readingNotices({
  reading: { encoding },
  guessed,
  strayBytes,
  unreadable,
  salvagedAt,
  notes,
}: FileScan): string[] {
  return said(
    guessed &&
      encoding !== UTF_8 &&
      `${FILE} is not UTF-8, and was read as ${encoding}. If letters look wrong, choose another encoding.`,
    strayBytes > 0 && `${FILE} is UTF-8 but for ${plural(strayBytes, 'stray byte')}, read as ${WESTERN}.`,
    unreadable > 0 &&
      `${FILE} has ${plural(unreadable, 'character')} that ${encoding} does not define, shown as \uFFFD.`,
    salvagedAt !== undefined && `${FILE} breaks off at line ${salvagedAt}. Its complete records are kept.`,
    ...[...notes].map((note) => `${FILE} ${note}`),
  );
}

/** Says each sentence once, with the files that it is true of. */
function aboutFiles(files: readonly FileScan[], sentencesOf: (file: FileScan) => string[]): string[] {
  const names = new Map<string, string[]>();
  for (const file of files) {
    for (const sentence of sentencesOf(file)) {
      if (!names.has(sentence)) names.set(sentence, []);
      names.get(sentence)?.push(file.reading.source.name);
    }
  }
  const all = [...names].map(([sentence, [first = '', ...others]]) =>
    sentence.replace(FILE, () =>
      others.length === 0 ? first : `${first} (like ${plural(others.length, 'other file')})`,
    ),
  );
  const more = all.length - MOST_ABOUT_FILES;
  return more > 1 ? [...all.slice(0, MOST_ABOUT_FILES), `There are ${plural(more, 'more notice')} like these.`] : all;
}

/** A word as a shell needs it. */
export function shellWord(word: string): string {
  return /^[\w.,:=/@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** How the files were read. */
export function fileNotices(plan: Plan): string[] {
  return aboutFiles(plan.scan.files, (file) => [...readingNotices(file), ...shapeNotices(file, plan)]);
}

/** Files that the table has had before. */
export function warningsOf({ scan, destination, mode }: Plan): string[] {
  if (!scan.complete) return [];
  const effect = mode === 'append' ? ' Appending it again adds its records a second time.' : '';
  const firstWith = new Map(scan.files.toReversed().map(({ fingerprint, reading }) => [fingerprint, reading.source]));
  return aboutFiles(scan.files, ({ reading: { source }, fingerprint }) => {
    const day = destination.imported.get(fingerprint);
    const twin = firstWith.get(fingerprint);
    return said(
      day !== undefined && `${FILE} was already imported into ${destination.label} on ${day}.${effect}`,
      twin !== undefined && twin !== source && `${FILE} has the same content as ${twin.name}.`,
    );
  });
}
