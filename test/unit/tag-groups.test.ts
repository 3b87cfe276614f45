import { expect, test } from 'vitest';
import { groupSimilarTags } from '../../electron/operations/suggestions/tag-groups';

/** The tags are given from the commonest down. */
const group = (tags, signal) =>
  groupSimilarTags(
    tags.map((tag, index) => ({ tag, count: tags.length - index })),
    signal,
  );

test.each([
  [['pilot', 'Pilot', 'PILOT '], 'spelling'],
  [['martial artist', 'martial-artist', 'Martial_Artist', 'martialartist'], 'spelling'],
  [['café', 'cafe', 'cafe\u0301'], 'spelling'],
  [['straße', 'STRASSE'], 'spelling'],
  [['sql', '#sql', 'S.Q.L.'], 'spelling'],
  [['strategist', 'stratgist', 'strategists', 'startegist', 'strategest'], 'typo'],
  [['pilot', 'pilt'], 'typo'],
])('%j are one group', async (tags, likeness) => {
  expect(await group(tags)).toMatchObject([{ likeness, tags: tags.map((tag) => ({ tag })) }]);
});

test.each([
  [['cat', 'car', 'cart']],
  [['C', 'C++', 'C#']],
  [['level 1', 'level 2', 'level 12', 'level']],
  [['1.5', '15', '-15']],
  [['?', '!', '', ' ']],
  [['かき', 'かぎ']],
])('%j stay apart', async (tags) => {
  expect(await group(tags)).toEqual([]);
});

test('typos form no chain', async () => {
  expect(await group(['hacker', 'packer', 'picker'])).toMatchObject([{ tags: [{ tag: 'hacker' }, { tag: 'packer' }] }]);
});

test('a pair is found among 100,000 tags, and the search can be cancelled', async () => {
  const tags = [...Array.from({ length: 100_000 }, (_, index) => `topic ${index}`), 'engineer', 'enginer'];
  expect(await group(tags)).toMatchObject([{ tags: [{ tag: 'engineer' }, { tag: 'enginer' }] }]);
  await expect(group(tags, AbortSignal.abort())).rejects.toMatchObject({ name: 'AbortError' });
});
