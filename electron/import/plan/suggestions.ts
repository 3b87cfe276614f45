import { type FieldType, isNumberType } from '../../../shared/tables';
import type { Conversion } from '../../../shared/types/conversions';
import { type DecimalMark, plainNumber } from '../../../shared/types/number-spellings';
import { looksLikeTags } from '../../../shared/types/tags';
import { ADDED_TAGS, type KeyFacts } from '../infer/census';
import { noValues } from '../infer/facts';
import { countOf, countValues, Form } from '../infer/forms';
import { isCodeName, plainName } from '../infer/names';
import type { Trial } from '../infer/trials';
import type { Leaf } from './flatten';

/** What the files of a spreadsheet say about how to read their cells. */
export interface SheetTraits {
  /** `text`: every cell is text, as in CSV. `typed`: numbers and dates are marked as such, as in a workbook. */
  cells: 'text' | 'typed';
  /** The mark of the columns that leave no doubt, or else of the table's last file. */
  decimalMark: DecimalMark | undefined;
}

function failures({ counts }: Trial): number {
  return countOf(counts, [Form.Unconverted]);
}

/** The trials of one kind that read most values, if they fail on no more than this share. */
function bestOfKind({ trials }: KeyFacts, kind: Conversion['kind'], share: number): Trial[] {
  const rivals = trials.filter(({ conversion }) => conversion.kind === kind);
  const fewest = Math.min(...rivals.map(failures));
  const counted = ({ counts }: Trial): number => countValues(counts) - countOf(counts, [Form.Placeholder]);
  return rivals.filter((trial) => failures(trial) === fewest && fewest <= counted(trial) * share);
}

function isAmbiguous(facts: KeyFacts, kind: Conversion['kind'], share: number): boolean {
  return bestOfKind(facts, kind, share).length > 1 && facts.disputed.includes(kind);
}

function clearReading(facts: KeyFacts, kind: Conversion['kind'], share: number): Trial | undefined {
  return isAmbiguous(facts, kind, share) ? undefined : bestOfKind(facts, kind, share)[0];
}

/** The conversion that fits every value but the placeholders, is unambiguous and loses nothing, if there is one. */
export function suggestionFor(leaf: Leaf): Trial | undefined {
  const kinds = ['json', 'epoch', 'date', ...(isCodeName(leaf.source) ? [] : ['number' as const])] as const;
  const { counts, examples, finer, offsets, tags, garbled } = leaf;
  const mended: Trial = { counts, examples, finer, offsets, tags, conversion: { kind: 'mojibake' } };
  return kinds.map((kind) => clearReading(leaf, kind, 0)).find(Boolean) ?? (garbled > 0 ? mended : undefined);
}

/** As elsewhere, a type wins with nine tenths of the values, and the rest are problems. */
const MISFITS_ALLOWED = 0.1;

function markOf({ conversion }: Trial): DecimalMark | undefined {
  return conversion.kind === 'number' ? conversion.decimalMark : undefined;
}

/** The decimal mark of a sheet, if the columns that can be read in only one way agree on it. */
export function decimalMarkOf(leaves: readonly Leaf[]): DecimalMark | undefined {
  const marks = new Set(
    leaves.flatMap((leaf) => {
      const best = bestOfKind(leaf, 'number', MISFITS_ALLOWED);
      return best.length === 1 ? best.map(markOf) : [];
    }),
  );
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** Whether a column of a sheet holds numbers such as `1.234`, which each decimal mark reads in another way. */
export function hasAmbiguousNumbers(leaf: Leaf, { decimalMark }: SheetTraits): boolean {
  return decimalMark === undefined && isAmbiguous(leaf, 'number', MISFITS_ALLOWED);
}

function numbersInSheet(leaf: Leaf, sheet: SheetTraits, takesUnits: boolean): Trial | undefined {
  const trial = isAmbiguous(leaf, 'number', MISFITS_ALLOWED)
    ? bestOfKind(leaf, 'number', MISFITS_ALLOWED).find((each) => markOf(each) === sheet.decimalMark)
    : clearReading(leaf, 'number', MISFITS_ALLOWED);
  if (trial?.conversion.kind !== 'number' || (trial.conversion.unit && !takesUnits)) return undefined;
  // Plain digits fit a number without any conversion.
  const readsMore = countOf(leaf.counts, [Form.Text]) > failures(trial);
  return readsMore || (markOf(trial) === ',' && countOf(leaf.counts, [Form.DecimalText]) > 0) ? trial : undefined;
}

/** The conversion that a column of a sheet needs, since a cell cannot hold a list and CSV cannot mark a number. */
export function readingInSheet(leaf: Leaf, sheet: SheetTraits, existing: FieldType | undefined): Trial | undefined {
  if (isNumberType(existing)) return numbersInSheet(leaf, sheet, true);
  if (existing === 'date' || existing?.startsWith('timestamp')) return clearReading(leaf, 'date', MISFITS_ALLOWED);
  if (existing) return undefined;
  return clearReading(leaf, 'json', 0) ?? (sheet.cells === 'text' ? numbersInSheet(leaf, sheet, false) : undefined);
}

/** How a sheet's cells go into a field that holds lists or JSON. Any text can be tried, so these need no trial. */
export const INTO_STRUCTURE: Partial<Record<FieldType, Conversion>> = {
  'text[]': { kind: 'split', delimiter: ',' },
  jsonb: { kind: 'json' },
};

function suggestedTags(leaf: Leaf): Trial | undefined {
  const trial = clearReading(leaf, 'pluck', 0);
  return trial && looksLikeTags(trial.tags.bytes / (trial.tags.count || 1), trial.examples.flat()) ? trial : undefined;
}

/** Puts a field of tags after each list of objects for which the table has one, or for which `suggests` allows one. */
export function withAddedTags(leaves: readonly Leaf[], suggests: (leaf: Leaf) => boolean): Leaf[] {
  const names = new Set(leaves.map(({ source }) => plainName(source)));
  return leaves.flatMap((leaf) => {
    const trial = leaf.addedTags ?? (suggests(leaf) ? suggestedTags(leaf) : undefined);
    if (trial?.conversion.kind !== 'pluck') return [leaf];
    const source = leaf.source.with(-1, `${leaf.source.at(-1)}_${trial.conversion.key.replaceAll('.', '_')}`);
    // A file that Tagwell exported has that field already.
    if (names.has(plainName(source))) return [leaf];
    const { conversion, ...values } = trial;
    const path = [...leaf.path, ADDED_TAGS];
    const blank = { ...noValues(), sample: [], trials: [], clashes: [], garbled: 0, objects: 0 };
    return [leaf, { ...leaf, ...blank, ...values, path, source, madeBy: conversion }];
  });
}

/** Whether a column of a sheet holds dates such as `01/02/2024`, which could have the day or the month first. */
export function hasAmbiguousDates(leaf: Leaf): boolean {
  return isAmbiguous(leaf, 'date', MISFITS_ALLOWED);
}

/** Whether texts that are to be read with a decimal comma are all plain numbers, and some can only have a decimal point. */
export function hasOnlyDecimalPoints(conversion: Conversion, texts: readonly string[]): boolean {
  if (conversion.kind !== 'number' || conversion.decimalMark !== ',') return false;
  return (
    texts.every((text) => /^-?\d+(\.\d+)?$/.test(text)) && texts.some((text) => plainNumber(text, ',') === undefined)
  );
}
