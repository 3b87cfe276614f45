import fc from 'fast-check';
import { expect, test } from 'vitest';
import { narrowed, termState, toggleTerm, withoutTerms } from '../../shared/query/edit';
import { fold } from '../../shared/query/fold';
import { parseQuery } from '../../shared/query/parse';
import { keywordOf } from '../../shared/query/tokens';
import { writeTerm } from '../../shared/query/write';
import { runs } from '../support/runs';

function shape(query) {
  if (query.kind === 'not') return `not(${shape(query.part)})`;
  if (query.kind !== 'term') return `${query.kind}(${query.parts.map(shape).join(' ')})`;
  const { field, operator, value } = query;
  return `${field ? `[${field.text}]${operator}` : ''}${keywordOf(query) ?? `[${value.text}]`}${value.isPrefix ? '*' : ''}`;
}

test.each([
  ['', 'and()'],
  ['a b OR c AND d', 'or(and([a] [b]) and([c] [d]))'],
  ['-a NOT(b OR c)', 'and(not([a]) not(or([b] [c])))'],
  ['or and ORe', 'and([or] [and] [ORe])'],
  ['"martial artist" brand-new it\'s 5"', 'and([martial artist] [brand-new] [it\'s] [5"])'],
  ['“martial artist”', '[martial artist]'],
  ['strat* "martial a"* "a*"', 'and([strat]* [martial a]* [a*])'],
  ['awards >= -5 n=3', 'and([awards]>=[-5] [n]:[3])'],
  ['(at<2022-03-26T13:00:00-07:00)', '[at]<[2022-03-26T13:00:00-07:00]'],
  ['"Lead Id":null a:"null" null a:NULL', 'and([Lead Id]:null [a]:[null] [null] [a]:null)'],
  ['"a\\"b\\\\c\\new\\u{a}"', '[a"b\\c\\new\n]'],
])('%s parses as %s', (query, expected) => {
  expect(shape(parseQuery(query))).toBe(expected);
});

test.each([
  ['a (hacker', '(', /bracket is not closed/],
  ['(', '(', /bracket is not closed/],
  ['a) b', ')', /closes nothing/],
  ['a () b', '()', /empty/],
  ['a "b c', '"b c', /quote/],
  ['a OR', 'OR', /must follow/],
  ['(a -)', '-', /must follow/],
  ['AND a', 'AND', /before/],
  ['a awards>', 'awards>', /value must follow/],
  ['>3', '>3', /no field/],
  ['awards!=3', 'awards!=3', /no !=/],
  ['name~a*', 'a*', /star/],
  ['a\0', 'a\0', /U\+0000/],
  ['('.repeat(4000), '(', /deeply/],
  [`${'a '.repeat(5000)}b`, 'b', /too long/],
])('mistake %# is located', (query, part, message) => {
  let error = null;
  try {
    parseQuery(query);
  } catch (thrown) {
    error = thrown;
  }
  expect(error.message).toMatch(message);
  expect(query.slice(error.detail.span.start, error.detail.span.end)).toBe(part);
});

const pieces = [...'ab ()"“”\\:~<>=*-!\n', 'OR', 'AND', 'NOT', 'null', '\\u{', '}', '😀'];
const soup = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14 });

test('the parser throws nothing but a located error', () => {
  const property = fc.property(fc.oneof(soup, fc.string({ unit: 'binary' })), (query) => {
    try {
      parseQuery(query);
    } catch ({ kind, remedy, detail }) {
      expect(kind).toBe('invalid-query');
      expect(remedy).not.toBe('');
      expect(query.slice(detail.span.start, detail.span.end)).not.toBe('');
      expect(detail.span.end).toBeLessThanOrEqual(query.length);
    }
  });
  fc.assert(property, { seed: 5, numRuns: runs(1500) });
});

test('any tag and any field name can be written, clicked and clicked away', () => {
  const property = fc.property(soup, fc.option(soup, { nil: undefined }), (tag, field) => {
    const written = writeTerm(tag, field);
    expect(written).not.toMatch(/\n/);
    expect(shape(parseQuery(written))).toBe(`${field === undefined ? '' : `[${field}]:`}[${tag}]`);
    const clicked = toggleTerm('x OR y', [written], false);
    expect(termState(clicked, [written])).toBe('included');
    expect(toggleTerm(clicked, [written], false)).toBe('x OR y');
  });
  fc.assert(property, { seed: 5, numRuns: runs(1000) });
});

test.each([
  ['', false, 'pilot'],
  ['a OR b', false, '(a OR b) pilot'],
  ['a', true, 'a -pilot'],
  ['a PILOT', false, 'a'],
  ['a tags:pilot', true, 'a -pilot'],
  ['NOT pilot a', false, 'a'],
  ['(strategist OR "pilot") -retired', false, 'strategist -retired'],
  ['-(a OR b OR pilot)', true, '-(a OR b)'],
  ['pilot*', false, 'pilot* pilot'],
])('a click on pilot in %j (exclude: %s) gives %j', (query, exclude, expected) => {
  expect(toggleTerm(query, ['pilot', 'tags:pilot'], exclude)).toBe(expected);
});

test('a keyword and the same word in quotes are different terms', () => {
  expect(withoutTerms('a:null a:"null"', ['a:null'])).toBe('a:"null"');
  expect(narrowed('', 'a>1 a<2')).toBe('a>1 a<2');
});

test.each([
  ['CAFÉ', 'cafe\u0301'],
  ['STRASSE', 'Straße'],
  ['ΟΔΟΣ', 'οδος'],
  ['İstanbul', 'istanbul'],
])('%s folds as %s does', (a, b) => {
  expect(fold(a)).toBe(fold(b));
});
