import fc from 'fast-check';

/** Arbitraries that give JSON as text, so that numbers keep digits that JavaScript would round. */
const digits = (least, most) => fc.stringMatching(new RegExp(`^[0-9]{${least},${most}}$`));
const whole = fc.oneof(fc.integer(), fc.bigInt({ min: -(2n ** 64n), max: 2n ** 64n })).map(String);
const decimal = fc
  .tuple(whole, digits(1, 22), fc.constantFrom('', '', 'e3', 'E-7', 'e+30'))
  .map(([before, after, exponent]) => `${before}.${after}${exponent}`);
const awkward = fc.constantFrom(
  '',
  'N/A',
  'NULL',
  '004',
  'a"b\\c',
  '{x}',
  'tab\t',
  'line\nbreak',
  'a\0b',
  '\ud800',
  '😀',
);
const text = fc.oneof(fc.string({ unit: 'grapheme', maxLength: 8 }), awkward).map((value) => JSON.stringify(value));
const instant = fc
  .date({ min: new Date('0002-01-01'), max: new Date('9998-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 19));
const day = instant.map((iso) => `"${iso.slice(0, 10)}"`);
const wallTime = fc.tuple(instant, digits(1, 6)).map(([iso, fraction]) => `"${iso}.${fraction}"`);
const zonedTime = fc
  .tuple(wallTime, fc.constantFrom('Z', '-0700', '+05:30', '-11'))
  .map(([time, offset]) => `${time.slice(0, -1)}${offset}"`);
const flag = fc.constantFrom('true', 'false');
const listOf = (item) => fc.array(item, { maxLength: 3 }).map((items) => `[${items.join(', ')}]`);
const objectOf = (members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}: ${value}`).join(', ')}}`;

const { anything } = fc.letrec((tie) => ({
  anything: fc.oneof(
    { maxDepth: 4 },
    whole,
    decimal,
    text,
    flag,
    fc.constant('null'),
    listOf(tie('anything')),
    tie('object'),
  ),
  object: fc
    .uniqueArray(fc.tuple(fc.constantFrom('p', 'q', 'größe'), tie('anything')), {
      selector: ([key]) => key,
      maxLength: 3,
    })
    .map(objectOf),
}));

const KEYS = [
  'id',
  'nextDate',
  'Beak Length (mm)',
  'select',
  '名前',
  'a.b',
  '',
  'xmin',
  '__proto__',
  'k'.repeat(70),
  '\0',
];
const USUAL = [whole, decimal, text, flag, day, wallTime, zonedTime, listOf(text), anything];

/** Records whose fields mostly keep to one kind of value, with nulls, gaps and strays among them. */
export const recordTexts = fc
  .uniqueArray(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...USUAL)), {
    selector: ([key]) => key,
    minLength: 1,
  })
  .chain((fields) => {
    const members = fields.map(([key, usual]) =>
      fc.tuple(
        fc.constant(key),
        fc.oneof(
          { arbitrary: usual, weight: 24 },
          { arbitrary: fc.constantFrom('null', undefined), weight: 4 },
          anything,
        ),
      ),
    );
    const record = fc.tuple(...members).map((all) => objectOf(all.filter(([, value]) => value !== undefined)));
    return fc.array(record, { minLength: 1, maxLength: 25, size: 'max' });
  });

export const FILE_FORMS = {
  array: (records) => `[\n${records.join(',\n')}\n]\n`,
  lines: (records) => `${records.join('\r\n')}\r\n`,
  envelope: (records) => `{"ok": true, /* é */ "result": {"items": [${records.join(',')},], "next": null}}`,
};

export async function* cutInto(bytes, sizes) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 6 });

/** One value of any kind. */
export const valueTexts = fc.oneof(...USUAL);
