import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const EPITHETS = `Night Ember Paper Blue Iron Silent Copper Winter Velvet Hollow Amber Storm Lunar Glass Static Crimson
  Granite Drifting`.split(/\s+/);
const TOTEMS = `Heron Fox Crane Comet Lantern Tide Moth Anvil Sparrow Compass Otter Meridian Thistle Marlin Beacon Lynx
  Quill`.split(/\s+/);
/** The commonest first. Three are near misses of others, for the tag cleaner to find. */
const TAGS =
  `strategist, pilot, engineer, detective, hacker, healer, navigator, martial artist, acrobat, tracker, swimmer,
  linguist, illusionist, speedster, inventor, retired, Strategist, martial-artist, detectve`.split(/,\s+/);
const TEAMS = ['north', 'harbour', 'reserve', 'night watch', 'academy'];
const OFFSETS = ['-0700', '-0700', '+0100', '+0530'];
const WORDS_FOR_AWARDS = ['twelve', 'N/A', 'twelve', 'a few'];

/** The same numbers from 0 to 1 on every run. */
function seededRandom(): () => number {
  let state = 7;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

interface Hero {
  name: string;
  tags: string[] | null;
  awards: unknown;
  nextVaccinationDate: string | null;
  teams?: string;
}

function heroes(): Hero[] {
  const random = seededRandom();
  const upTo = (count: number): number => Math.floor(random() * count);
  const pick = (items: readonly string[], skew = 1): string => items[Math.floor(random() ** skew * items.length)] ?? '';
  const some = (items: readonly string[], count: number, skew = 1): string[] => [
    ...new Set(Array.from({ length: count }, () => pick(items, skew))),
  ];
  const pair = (value: number): string => String(value).padStart(2, '0');
  const awards = (index: number): unknown => {
    if (index % 45 === 11) return pick(WORDS_FOR_AWARDS);
    return random() < 0.1 ? null : Math.floor(random() ** 2.5 * 40);
  };
  const time = (): string =>
    `${2022 + upTo(5)}-${pair(1 + upTo(12))}-${pair(1 + upTo(28))}T${pair(8 + upTo(10))}:${pair(upTo(4) * 15)}:00`;
  return Array.from({ length: EPITHETS.length * TOTEMS.length }, (_, index) => ({
    // The two lengths have no common factor, so every name is different.
    name: `${EPITHETS[index % EPITHETS.length]} ${TOTEMS[index % TOTEMS.length]}`,
    tags: random() < 0.06 ? null : some(TAGS, index % 30 === 7 ? 0 : 1 + upTo(4), 2.2),
    awards: awards(index),
    nextVaccinationDate: random() < 0.1 ? null : time() + pick(OFFSETS),
    teams: random() < 0.25 ? undefined : some(TEAMS, upTo(3) + (index % 20 === 4 ? 0 : 1)).join(', '),
  }));
}

/** A week later: some heroes have won an award or learnt a skill, one has left, and two have joined. */
function nextWeek(before: Hero[]): Hero[] {
  const changed = before.map((hero, index) => {
    if (index % 12 === 2) return { ...hero, awards: typeof hero.awards === 'number' ? hero.awards + 1 : 2 };
    return index % 50 === 5 && hero.tags ? { ...hero, tags: [...hero.tags, 'mentor'] } : hero;
  });
  return [
    ...changed.toSpliced(40, 1),
    { name: 'Quiet Harbour', tags: ['navigator'], awards: 0, nextVaccinationDate: null, teams: 'academy' },
    { name: 'Morning Wren', tags: ['pilot', 'linguist'], awards: null, nextVaccinationDate: null, teams: 'academy' },
  ];
}

/** Writes a few hundred made-up superheroes, with nulls, zeros, offsets and misfits, and returns the file's path. */
export async function writeExample(folder: string, week: 1 | 2 = 1): Promise<string> {
  const path = join(folder, week === 1 ? 'heroes.json' : 'heroes-week-2.json');
  await mkdir(folder, { recursive: true });
  await writeFile(
    path,
    `[\n${(week === 1 ? heroes() : nextWeek(heroes())).map((hero) => JSON.stringify(hero)).join(',\n')}\n]\n`,
  );
  return path;
}
