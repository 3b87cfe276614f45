import { once } from 'node:events';
import { createReadStream, createWriteStream, existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';

/** Kept between runs, because making ten million records takes longer than importing them. */
const DATA_FOLDER = join(tmpdir(), 'tagwell-bench-data');

const SYLLABLES = 'ba ce di fo gru ha jon ki lum me nor pa ris sol tu vek wy zan'.split(' ');

function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

function word(number) {
  let text = '';
  for (let rest = number, count = 0; rest > 0 || count < 3; rest = Math.floor(rest / SYLLABLES.length), count++) {
    text += SYLLABLES[rest % SYLLABLES.length];
  }
  return text;
}

/** Commonest first. Every third has two words. */
const tagsOf = (count) =>
  Array.from({ length: count }, (_, rank) => (rank % 3 ? word(rank) : `${word(rank)} ${word(rank + count)}`));

/** Draws tags so that the one of rank n is 1/n as common as the first. */
function tagDrawer(tags, random) {
  let sum = 0;
  const cumulative = Float64Array.from(tags, (_, rank) => {
    sum += 1 / (rank + 1);
    return sum;
  });
  const draw = () => {
    const target = random() * sum;
    let [low, high] = [0, tags.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < target) low = middle + 1;
      else high = middle;
    }
    return tags[low];
  };
  return () => [...new Set(Array.from({ length: 1 + Math.floor(random() * 6) }, draw))];
}

function makers(tags) {
  const random = seeded(7);
  const upTo = (count) => Math.floor(random() * count);
  const pair = (value) => String(value).padStart(2, '0');
  const day = () => `20${20 + upTo(10)}-${pair(1 + upTo(12))}-${pair(1 + upTo(28))}`;
  return {
    orNull: (share, make) => (random() < share ? null : make()),
    tags: tagDrawer(tags, random),
    text: () => word(upTo(5000)),
    bigint: () => upTo(51),
    numeric: () => upTo(100_000) / 100,
    boolean: () => random() < 0.5,
    date: day,
    timestamptz: () => `${day()}T${pair(upTo(24))}:00:00${['-0700', '+0100', '+0530'][upTo(3)]}`,
  };
}

const GROUPS = ['profile', 'address', 'stats', 'gear', 'record'];
const MEMBERS = Object.entries({
  label: 'text',
  note: 'text',
  count: 'bigint',
  level: 'bigint',
  score: 'numeric',
  active: 'boolean',
  since: 'date',
  seen: 'timestamptz',
});

/** `fields` are `[key, type]`, or `[key, members]` for a nested object. */
export const SETS = {
  heroes: {
    name: 'heroes',
    tags: tagsOf(2000),
    fields: [
      ['name', 'text'],
      ['tags', 'text[]'],
      ['awards', 'bigint'],
      ['nextVaccinationDate', 'timestamptz'],
    ],
    record: (make, number) => ({
      name: `${make.text()} ${number}`,
      tags: make.orNull(0.05, make.tags),
      awards: make.orNull(0.1, make.bigint),
      nextVaccinationDate: make.orNull(0.1, make.timestamptz),
    }),
  },
  wide: {
    name: 'wide',
    tags: tagsOf(100_000),
    fields: [['tags', 'text[]'], ...GROUPS.map((group) => [group, MEMBERS])],
    record(make) {
      const record = { tags: make.orNull(0.05, make.tags) };
      for (const group of GROUPS) {
        record[group] = {};
        for (const [key, type] of MEMBERS) record[group][key] = make.orNull(0.1, make[type]);
      }
      return record;
    },
  },
};

const FORMS = {
  array: ['[\n', ',\n', '\n]\n'],
  lines: ['', '\n', '\n'],
  csv: ['', '\n', '\n'],
  envelope: ['{"ok":true,"result":{"items":[\n', ',\n', '\n]}}\n'],
};

const pathsOf = ({ fields }) =>
  fields.flatMap(([key, type]) => (Array.isArray(type) ? type.map(([inner]) => [key, inner]) : [[key]]));

/** Lists are written as JSON, as Tagwell's own CSV has them. */
function csvWriter(set) {
  const paths = pathsOf(set);
  const cell = (value) => (Array.isArray(value) ? `"${JSON.stringify(value).replaceAll('"', '""')}"` : (value ?? ''));
  return (record) => paths.map((path) => cell(path.reduce((value, key) => value[key], record))).join();
}

/** The path of a file of the set's first `count` records, which is written if it is not there. */
export async function dataFile(set, count, form) {
  const path = join(DATA_FOLDER, `${set.name}-${count}-${form}.${form === 'csv' ? 'csv' : 'json'}`);
  if (existsSync(path)) return path;
  mkdirSync(DATA_FOLDER, { recursive: true });
  const file = createWriteStream(`${path}.part`);
  const make = makers(set.tags);
  const [opening, between, closing] = FORMS[form];
  const write = form === 'csv' ? csvWriter(set) : JSON.stringify;
  let text = form === 'csv' ? `${pathsOf(set).map((path) => path.join('.'))}\n` : opening;
  for (let number = 0; number < count; number++) {
    text += (number > 0 ? between : '') + write(set.record(make, number));
    if (text.length < 1 << 20) continue;
    if (!file.write(text)) await once(file, 'drain');
    text = '';
  }
  await once(file.end(text + closing), 'close');
  renameSync(`${path}.part`, path);
  return path;
}

/** The same records, of which every hundredth has another number of awards. */
export async function nextWeek(file) {
  const path = file.replace(/\.json$/, '-next.json');
  async function* lines() {
    let number = 0;
    for await (const line of createInterface({ input: createReadStream(file) })) {
      yield `${number++ % 100 === 7 ? line.replace(/"awards":\w+/, '"awards":77') : line}\n`;
    }
  }
  if (!existsSync(path)) await pipeline(lines, createWriteStream(path));
  return path;
}
