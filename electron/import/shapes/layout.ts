import type { Candidate } from './candidates';
import { USUAL_NAME } from './evidence';
import { EACH, type Place, parsePlace, spellPath, spellPlace, TOP } from './places';
import type { Framing, Probe } from './probe';

/** How a file holds its records, and what is added to each. */
export interface Layout extends Pick<Candidate, 'names' | 'labelsKey' | 'hasTypedValues'> {
  framing: Framing;
  place: Place;
  /** The keys of enclosing objects that are copied into each record, and the key that each gets there. */
  carried?: [from: string, to: string][];
  sourceField?: SourceField;
}

/** The field that tells each record's file. */
export interface SourceField {
  key: string;
  value: string;
  /** It was asked for with an earlier file, so a record that has it already, as an exported one does, keeps its own. */
  isRemembered: boolean;
}

/** What the user and the table say about where the records are. */
export interface LayoutChoices {
  records?: string;
  carry?: string[];
  /** What the table's last import took. It serves only for a file that it suits. */
  remembered?: { records?: string; carry?: string[] };
  /** The top-level keys of the table's records so far, and whether each holds a list or an object. */
  knownKeys?: [key: string, isStructure: boolean][];
  /** The table has fields for the wrappers of typed values, and so goes on getting them. */
  keepsWrappers?: boolean;
}

function folded(key: string): string {
  return key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function isTop({ place }: Candidate): boolean {
  return spellPlace(place) === '.';
}

/** How well a place's records match those that the table has had. */
function familiarity({ fields, isKeyed }: Candidate, known: ReadonlyMap<string, boolean>): number {
  const each = fields.map(({ key, isStructure }) =>
    known.has(folded(key)) ? (known.get(folded(key)) === isStructure ? 1 : 0.75) : 0,
  );
  return each.reduce<number>((sum, score) => sum + score, isKeyed && !known.has('key') ? -0.25 : 0);
}

/** A table that exists goes on reading its files as it did, which its fields tell. */
function mostFamiliar(usual: Candidate, others: readonly Candidate[], { knownKeys = [] }: LayoutChoices): Candidate {
  const known = new Map(knownKeys.map(([key, isStructure]) => [folded(key), isStructure]));
  const { path, arrangement } = usual.place;
  const score = familiarity(usual, known);
  const isSimpleList = !arrangement && !path.includes(EACH);
  const beats = (other: Candidate): boolean => {
    const rival = familiarity(other, known);
    // A file of one record that holds a list looks like an envelope around it, but then the table has a field for the list.
    if (isTop(other) && typeof path[0] === 'string' && other.fields.some(({ key }) => key === path[0])) {
      return known.has(folded(path[0])) && rival > Math.max(isSimpleList ? 1 : 0, score);
    }
    return isSimpleList && score > 0 ? rival > score * 2 && other.likelihood > 0 : rival > Math.max(score, 0.5);
  };
  return others.filter(beats).sort((a, b) => familiarity(b, known) - familiarity(a, known))[0] ?? usual;
}

/** The candidate that a spelling means in one file. */
function candidateAt(spelling: string, { candidates }: Probe, choices: LayoutChoices): Candidate | undefined {
  const { path, arrangement } = parsePlace(spelling);
  const there = candidates.filter(({ place }) => spellPath(place.path) === spellPath(path));
  if (arrangement === 'plain' || (path.length === 0 && !arrangement))
    return there.find(({ place }) => (place.arrangement ?? 'plain') === 'plain');
  if (arrangement) return there.find(({ place }) => place.arrangement === arrangement);
  const usual = there.find(({ isUsualReading }) => isUsualReading);
  return usual && mostFamiliar(usual, there, choices);
}

/** Files that each hold one thing, such as an order, differ in what they say beside their lists. Pages of one list do not. */
function holdOneRecordEach(probes: readonly Probe[], best: Candidate): boolean {
  const keys = Object.keys(probes[0]?.ownValues ?? {});
  const telling = keys.filter((key) => new Set(probes.map(({ ownValues }) => ownValues[key])).size > 1);
  const isShort = probes.every(({ candidates }) => (candidates[0]?.count ?? 0) < 50);
  const name = best.place.path.at(-1) ?? '';
  return telling.length >= (USUAL_NAME.test(name) && !/^items$/i.test(name) ? 3 : 2) && isShort;
}

/** The place that all files of a table are read at, as far as they have it. */
function commonPlace(probes: readonly Probe[], choices: LayoutChoices): string | undefined {
  const weights = new Map<string, Candidate>();
  for (const candidate of probes.flatMap(({ candidates }) => candidates)) {
    const earlier = weights.get(spellPlace(candidate.place));
    const { likelihood, fields } = candidate;
    weights.set(spellPlace(candidate.place), {
      ...(earlier && earlier.fields.length >= fields.length ? earlier : candidate),
      likelihood: likelihood + (earlier?.likelihood ?? 0),
    });
  }
  const all = [...weights.values()].sort((a, b) => b.likelihood - a.likelihood);
  const [best] = all;
  const usual = best && probes.length > 1 && holdOneRecordEach(probes, best) ? all.find(isTop) : best;
  return usual && spellPlace(mostFamiliar(usual, all, choices).place);
}

function layoutAt(
  place: Place,
  candidate: Candidate | undefined,
  probe: Probe,
  choices: LayoutChoices,
  isDetected: boolean,
): Layout {
  const { records, carry, remembered, keepsWrappers } = choices;
  const isNested = place.path.length > 0;
  const implied = isDetected ? candidate?.parentKeys : undefined;
  const keys =
    carry ??
    (isNested && (records ?? remembered?.records) === remembered?.records ? (remembered?.carry ?? implied) : implied) ??
    [];
  const isTaken = (key: string): boolean =>
    candidate?.fields.some((field) => folded(field.key) === folded(key)) ?? false;
  return {
    framing: isNested || place.arrangement === 'columns' ? 'walk' : probe.framing,
    place,
    names: candidate?.names,
    labelsKey: candidate?.labelsKey,
    hasTypedValues: Boolean(candidate?.hasTypedValues) && !keepsWrappers,
    carried: keys.map((key) => [key, isTaken(key) ? `parent_${key}` : key]),
  };
}

/** Decides where each file's records are. All files of one table are read alike, unless one lacks that place. */
export function chooseLayouts(probes: readonly Probe[], choices: LayoutChoices): Layout[] {
  const { records, remembered } = choices;
  // Files that are bare lists say nothing about where the records are in an object, or the other way round.
  const common = (['values', 'walk', 'lines'] as const).map((framing) => {
    const alike = probes.filter((probe) => probe.framing === framing);
    return { framing, spelling: records === undefined ? commonPlace(alike, choices) : undefined };
  });
  return probes.map((probe) => {
    const at = (spelling: string | undefined): Candidate | undefined =>
      spelling === undefined ? undefined : candidateAt(spelling, probe, choices);
    if (records !== undefined)
      return layoutAt(at(records)?.place ?? parsePlace(records), at(records), probe, choices, false);
    const asBefore = at(remembered?.records);
    if (asBefore) return layoutAt(asBefore.place, asBefore, probe, choices, false);
    const [own] = probe.candidates;
    const spelling = common.find(({ framing }) => framing === probe.framing)?.spelling;
    const shared = probe.candidates.find(({ place }) => spellPlace(place) === spelling);
    const chosen = shared ?? (own && mostFamiliar(own, probe.candidates, choices));
    return layoutAt(chosen?.place ?? TOP, chosen, probe, choices, true);
  });
}
