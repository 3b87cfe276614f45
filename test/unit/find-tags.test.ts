import { expect, test } from 'vitest';
import { findTags, tagTrie } from '../../electron/search/text/find-tags';
import { foldTag } from '../../shared/query/fold';

async function found(tags, text, substring = false) {
  const { spans } = await findTags(tagTrie(tags.map(foldTag)), text, substring);
  return spans.map(({ start, end }) => text.slice(start, end));
}

test.each([
  [['martial artist', 'art', 'artist'], 'a Martial \n\u00a0Artist.', ['Martial \n\u00a0Artist', 'Artist']],
  [['c++', 'c', '.net'], 'C++, example.net', ['C', 'C++']],
  [['ber', 'über'], 'ÜBER u\u0308ber', ['ÜBER', 'u\u0308ber']],
  [['cafe'], 'cafe\u0301', []],
  [['strasse', 'x'], 'Straße x', ['Straße', 'x']],
  [['忍者', 'ninja', 'แมว'], '彼は忍者ですNinjaだ ฉันรักแมวมาก', ['忍者', 'Ninja', 'แมว']],
  [['한글'], '한글'.normalize('NFD'), ['한글'.normalize('NFD')]],
  [['', ' ', ' padded '], 'a  padded b', ['padded']],
  [['pilot', 'ｎｉｇｈｔ\u00a0watch', 'ガス'], 'ＰＩＬＯＴ night watch ｶﾞｽ', ['ＰＩＬＯＴ', 'night watch', 'ｶﾞｽ']],
  [['❤', 'a'], '❤ 𐐀a', ['❤']],
])('%j in %j', async (tags, text, expected) => {
  expect(await found(tags, text)).toEqual(expected);
});

test('a substring need not be a word', async () => {
  expect(await found(['art', 'aa'], 'martial aaa', true)).toEqual(['art', 'aa', 'aa']);
});

test('a text of megabytes is searched for 100,000 tags in turns, so other work goes on', async () => {
  const trie = tagTrie(Array.from({ length: 100_000 }, (_, number) => `tag ${number}`));
  let turns = 0;
  let waiting = null;
  const turn = () => {
    turns += 1;
    waiting = setImmediate(turn);
  };
  turn();
  const { occurrences } = await findTags(trie, `${'Some words and TAG 77. '.repeat(150_000)}tag 99999`, false);
  clearImmediate(waiting);
  expect([...occurrences]).toEqual([
    ['tag 77', 150_000],
    ['tag 99999', 1],
  ]);
  expect(turns).toBeGreaterThan(15);
});
