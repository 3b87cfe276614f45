import type { Conversion, PreviewField } from '../../../shared/imports';
import { MICROSOFT_DATE, withSharedUnit } from '../../../shared/types/conversions';
import { holdsStructure } from '../../../shared/types/json-text';
import type { DecimalMark } from '../../../shared/types/number-spellings';
import { isPlaceholder } from '../../../shared/types/placeholders';
import { LONGEST_USUAL_TAG } from '../../../shared/types/tags';
import { parseMoment } from '../../../shared/types/times';
import { Parser, parseText } from '../json/parser';
import { convert } from './convert';

type Offer = PreviewField['offers'][number];

const parser = new Parser();
const DELIMITERS = ['|', ';', ','];
const TAG_KEYS = ['name', 'label', 'tag', 'display_name', 'displayname', 'title', 'term', 'slug', 'text', 'code'];

/** The years 1990 to 2100, in seconds. */
const LIKELY_EPOCH = { first: 631_152_000, last: 4_102_444_800 };
const EPOCH_UNITS = { seconds: 1, milliseconds: 1e3, microseconds: 1e6 } as const;

function most<Item>(items: readonly Item[], test: (item: Item) => unknown, share = 0.9): boolean {
  return items.length > 0 && items.filter(test).length >= items.length * share;
}

function results(sample: readonly string[], conversion: Conversion): (string | undefined)[] {
  return sample.map((json) => {
    const tape = parseText(parser, json);
    return tape && convert(tape, 0, conversion)?.source(0);
  });
}

/** Of readings that exclude one another, those that can read the sample. Several are left if the data cannot tell. */
function readings(sample: readonly string[], offers: Offer[]): Offer[] {
  // Most texts are neither dates nor numbers, which their first few values show.
  const hopeful = offers.filter(({ conversion }) => results(sample.slice(0, 12), conversion).some(Boolean));
  const tried = hopeful.map((offer) => ({ offer, results: results(sample, offer.conversion) }));
  const score = (each: (typeof tried)[number]): number => each.results.filter(Boolean).length;
  const best = tried.filter((each) => most(each.results, Boolean) && score(each) === Math.max(...tried.map(score)));
  const distinct = new Map(best.toReversed().map((each) => [each.results.join(), each.offer]));
  return offers.filter((offer) => [...distinct.values()].includes(offer));
}

function splitOffers(texts: readonly string[]): Offer[] {
  const isShort = (part: string): boolean => part.length <= LONGEST_USUAL_TAG && part.trim().split(' ').length <= 4;
  const delimiter = DELIMITERS.find(
    (each) => most(texts, (text) => text.includes(each), 0.2) && most(texts, (text) => text.split(each).every(isShort)),
  );
  return delimiter ? [{ label: 'Split into tags', conversion: { kind: 'split', delimiter } }] : [];
}

/** The paths, one or two keys long, at which most of a list's objects have a text. */
function textPaths(items: readonly unknown[], depth = 1): string[] {
  const objects = items as (Record<string, unknown> | null)[];
  const [first] = objects;
  return Object.keys(typeof first === 'object' && !Array.isArray(first) ? (first ?? {}) : {}).flatMap((key) => {
    const values = objects.map((item) => item?.[key]);
    if (most(values, (value) => typeof value === 'string')) return [key];
    return depth < 2 ? textPaths(values, depth + 1).map((inner) => `${key}.${inner}`) : [];
  });
}

/** The paths in a list's objects that are called as tags are, the likeliest first. */
export function nameLikePaths(items: readonly unknown[]): string[] {
  const paths = textPaths(items).sort((a, b) => a.split('.').length - b.split('.').length);
  return TAG_KEYS.flatMap((name) => paths.filter((path) => path.toLowerCase().split('.').at(-1) === name));
}

function pluckOffers(values: readonly unknown[]): Offer[] {
  const items = values.flatMap((value) => (Array.isArray(value) ? value : []));
  return [...new Set([...nameLikePaths(items), ...textPaths(items)])]
    .slice(0, 3)
    .map((key) => ({ label: `Tags from ${key}`, conversion: { kind: 'pluck', key } }));
}

function epochOffers(key: string, values: readonly unknown[]): Offer[] {
  return Object.entries(EPOCH_UNITS)
    .filter(([, perSecond]) => {
      const isLikely = (value: unknown): boolean =>
        Number(value) >= LIKELY_EPOCH.first * perSecond && Number(value) <= LIKELY_EPOCH.last * perSecond;
      // Many ids are of the size of epoch numbers.
      return most(values, isLikely, 0.8) && !/id$/i.test(key);
    })
    .map(([unit]) => ({ label: `Read as time (${unit})`, conversion: { kind: 'epoch', unit } as Conversion }));
}

function textOffers(texts: readonly string[]): Offer[] {
  if (most(texts, holdsStructure)) return [{ label: 'Read as JSON', conversion: { kind: 'json' } }];
  if (most(texts, (text) => MICROSOFT_DATE.test(text))) {
    return [{ label: 'Read as time', conversion: { kind: 'epoch', unit: 'milliseconds' } }];
  }
  const sample = texts.map((text) => JSON.stringify(text));
  const asNumbers = (decimalMark: DecimalMark): Conversion => withSharedUnit({ kind: 'number', decimalMark }, texts);
  const dates = readings(sample, [
    { label: 'Read as dates, day first', conversion: { kind: 'date', order: 'dmy' } },
    { label: 'Read as dates, month first', conversion: { kind: 'date', order: 'mdy' } },
    { label: 'Read as dates, year first', conversion: { kind: 'date', order: 'ymd' } },
  ]);
  const numbers = readings(sample, [
    { label: 'Read as numbers (1,234.5)', conversion: asNumbers('.') },
    { label: 'Read as numbers (1.234,5)', conversion: asNumbers(',') },
  ]);
  return dates.length + numbers.length > 0 ? [...dates, ...numbers] : splitOffers(texts);
}

/** The conversions that a sample of a key's values suggests. An offer changes nothing until it is taken. */
export function offersFor(key: string, sample: readonly string[]): Offer[] {
  const values = sample.flatMap((json) => {
    try {
      return [JSON.parse(json) as unknown];
    } catch {
      return [];
    }
  });
  const texts = values.filter((value): value is string => typeof value === 'string' && !isPlaceholder(value));
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length > texts.length) return epochOffers(key, numbers);
  if (most(texts, parseMoment)) return [];
  return [...pluckOffers(values), ...epochOffers(key, texts), ...textOffers(texts)];
}
