import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decode } from '../../electron/import/containers/decode';
import { guessLegacyEncoding } from '../../electron/import/containers/guess-encoding';
import { MAX_NESTING, MAX_RECORD_BYTES } from '../../electron/import/json/limits';
import { chooseLayouts } from '../../electron/import/shapes/layout';
import { spellPlace } from '../../electron/import/shapes/places';
import { probeFile } from '../../electron/import/shapes/probe';
import { RecordReader } from '../../electron/import/shapes/records';
import { TagwellError } from '../../shared/errors';
import { chunkSizes, cutInto, FILE_FORMS, recordTexts } from '../support/records';
import { runs } from '../support/runs';

/** Each record as its JSON, after its id if it has one, and each broken line as `!line: text`. */
async function read(content, { sizes = [1 << 20], encoding = 'UTF-8', salvage = false, records } = {}) {
  const chunks = () => decode(cutInto(Buffer.from(content), sizes), encoding, { strayBytes: 0, unreadable: 0 });
  const layout = chooseLayouts([await probeFile(chunks())], { records })[0];
  const found = [];
  const reader = new RecordReader('t.json', layout, salvage, {
    record: ({ tape, id }) => found.push((id === undefined ? '' : `${id}=`) + tape.json(0)),
    broken: ({ line, text }) => found.push(`!${line}: ${text}`),
  });
  for await (const chunk of chunks()) reader.push(chunk);
  reader.finish();
  return { found, place: spellPlace(layout.place) };
}

const [a, b, c] = ['{"n":1}', '{"n":2}', '{"n":3}'];

describe.each([[1], [1 << 20]])('in chunks of %i', (size) => {
  test.each([
    ['an array', `[${a},${b}]`, '.', [a, b]],
    ['scalars', '[1,"x",null,[2]]', '.', ['1', '"x"', 'null', '[2]']],
    ['one scalar', '42', '.', ['42']],
    ['one object', '{"n":1,"tags":["x"],"at":{"x":1}}', '.', ['{"n":1,"tags":["x"],"at":{"x":1}}']],
    ['lines with any end', `${a}\r${b}\r\n\n${c}`, '.', [a, b, c]],
    ['lines with commas', `${a},\n${b},\n`, '.', [a, b]],
    ['lines of lists', '[1,2]\n[3]\n', '.', ['[1,2]', '[3]']],
    ['values on one line', `${a}${b} ${c}`, '.', [a, b, c]],
    ['pretty values', '{\n"n":1\n}\n{\n"n":2\n}', '.', ['{\n"n":1\n}', '{\n"n":2\n}']],
    ['pages', `[${a},${b}]\n[${c}]`, '.', [a, b, c]],
    ['a text sequence', `\x1e${a}\n\x1e${b}\n`, '.', [a, b]],
    ['joined files with marks', `\uFEFF${a}\n\uFEFF${b}\n\x1a`, '.', [a, b]],
    ['a fence', `\`\`\`json\n[${a}]\n\`\`\`\n`, '.', [a]],
    ['comments', '// x\n[{"s":"/*x*/", /* y */ "l":[1,],},] // z', '.', ['{"s":"/*x*/","l":[1]}']],
    ['a raw tab', '[{"s":"a\tb"}]', '.', ['{"s":"a\\tb"}']],
    ['an envelope', `{"errors":[${a},${a}],"a":{"b.c":[${b}]},"n":[1,2,3]}`, 'a.b\\.c', [b]],
    ['a usual name', `{"other":[${a},${a},${a}],"data":[${b}]}`, 'data', [b]],
    ['an empty page', '{"data":[],"next":null}', 'data', []],
    ['keyed by id', `{"x":${a},"y":{},"z":${b}}`, '*', [`x=${a}`, 'y={}', `z=${b}`]],
    ['keyed, with lists inside', `{"x":{"l":[${a}]},"y":{"l":[]}}`, '*', [`x={"l":[${a}]}`, 'y={"l":[]}']],
    ['unlike objects', '{"x":{"a":1},"y":{"b":1}}', '.', ['{"x":{"a":1},"y":{"b":1}}']],
    ['a broken first line', `{"n":\n${a}\n${b}`, '.', ['!1: {"n":', a, b]],
    ['a broken last line', `${a}\n{"n":2`, '.', [a, '!2: {"n":2']],
    ['a log line', `${a}\n2024-01-01 started\n"n":2}\n${b}`, '.', [a, '!2: 2024-01-01 started', '!3: "n":2}', b]],
    ['a line with a sound start', `${a}\n${b},"x":1}\n${c}`, '.', [a, `!2: ${b},"x":1}`, c]],
  ])('reads %s', async (_, content, place, found) => {
    expect(await read(content, { sizes: [size] })).toEqual({ place, found });
  });

  test.each([
    [`[${a},\r\n ${b},\r\n {"é" 3}]`, 'line 3, column 7: expected a colon after the key, but found “3”'],
    [`[\n${a}\n${b}\n]`, 'line 3, column 1: expected a comma or ]'],
    [`[${a}]]`, 'line 1, column 10: expected the end of the file'],
    ["[{'n':1}]", 'column 3: expected a key in double quotes'],
    ['[{"n":007}]', 'starts with a zero'],
    ['[{"n":None}]', 'column 7: expected a value'],
    ['[{"s":"a\\qb"}]', 'an escape'],
    [`{"data":[${a},{"n":`, 'breaks off at line 1, column 23'],
    ['[1,2,3', 'breaks off'],
    ['['.repeat(MAX_NESTING + 2), 'nested more than'],
  ])('locates fault %#', async (content, message) => {
    await expect(read(content, { sizes: [size] })).rejects.toThrow(message);
  });
});

test('salvage keeps the complete records, and the rest as a problem', async () => {
  expect((await read(`{"data":[${a},\n{"n":`, { salvage: true })).found).toEqual([a, '!2: {"n":']);
});

test('a chosen place can lie in a list, and in each of several values', async () => {
  expect((await read(`[{"page":1},[${a}]]\n[{"page":2},[${b}]]`, { records: '1' })).found).toEqual([a, b]);
});

test('a record beyond the limit is refused with its place', async () => {
  const huge = `[${a},\n"${'x'.repeat(MAX_RECORD_BYTES)}"]`;
  await expect(read(huge, { sizes: [MAX_RECORD_BYTES + 100], records: '.' })).rejects.toMatchObject({
    kind: 'limit',
    message: expect.stringContaining('line 2, column 1'),
  });
});

test.each([
  ['windows-1252', 'Zoë’s café'],
  ['windows-1252', 'é'],
  ['windows-1252', 'Straße, Größe, Übung, señor, ça, crème brûlée, 5 €'],
  ['windows-1251', 'Москва является столицей России и крупнейшим по численности населения городом страны'],
  ['windows-1250', 'Příliš žluťoučký kůň úpěl ďábelské ódy, a to je věta, která se používá pro zkoušení písma'],
  ['Shift_JIS', '東京は日本の首都であり、多くの人が住んでいます。これはテストです。'],
  ['GB18030', '北京是中华人民共和国的首都，也是全国的政治中心和文化中心。'],
])('guesses a code page that reads %s: %s', async (encoding, text) => {
  const bytes = iconv.encode(`[{"description":"${text}"}]`, encoding);
  expect(iconv.decode(bytes, await guessLegacyEncoding(cutInto(bytes, [1000])))).toContain(text);
});

test('a stray byte does not garble the UTF-8 around it', async () => {
  const bytes = Buffer.concat([Buffer.from('["Zoë 名前","caf'), Buffer.from([0xe9]), Buffer.from('"]')]);
  expect(await guessLegacyEncoding(cutInto(bytes, [3]))).toBe('UTF-8');
  expect((await read(bytes, { sizes: [1] })).found).toEqual(['"Zoë 名前"', '"café"']);
});

const forms = fc.constantFrom(...Object.values(FILE_FORMS));

test('any records, in any form and encoding, cut at any byte, come out as they went in', async () => {
  const encodings = fc.constantFrom('UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE');
  await fc.assert(
    fc.asyncProperty(recordTexts, forms, encodings, chunkSizes, async (records, form, encoding, sizes) => {
      fc.pre(records.length > 1);
      expect((await read(iconv.encode(form(records), encoding), { encoding, sizes })).found).toEqual(records);
    }),
    { seed: 3, numRuns: runs(25) },
  );
});

test('damaged input gives records or a located error, the same however it is cut', async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.uint8Array({ maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const outcome = (bytes, sizes) =>
    read(bytes, { sizes }).catch((error) => {
      expect(error).toBeInstanceOf(TagwellError);
      return /line \d+, column \d+/.exec(error.message)[0];
    });
  await fc.assert(
    fc.asyncProperty(recordTexts, forms, damage, chunkSizes, async (records, form, wounds, sizes) => {
      const bytes = wounds.reduce(
        (all, [where, cut, added]) => {
          const at = where % (all.length + 1);
          return Buffer.concat([all.subarray(0, at), added, all.subarray(cut === 6 ? all.length : at + cut)]);
        },
        Buffer.from(form(records.slice(0, 4))),
      );
      expect(await outcome(bytes, sizes)).toEqual(await outcome(bytes, [1 << 20]));
    }),
    { seed: 4, numRuns: runs(200) },
  );
});
