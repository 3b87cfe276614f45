import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { defineProgram } from '../../electron/commands/program';
import { newFolder, runCli } from '../support/cli';
import { newDatabase } from '../support/database';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(['README.md', 'docs/updating.md'])('the commands in %s print what it says', async (page) => {
  const { url } = await newDatabase();
  const folder = newFolder();
  const steps = /```console\n(.*?)```/s.exec(read(page))[1].split(/^\$ /m).slice(1);
  expect(steps.length).toBeGreaterThan(4);
  for (const [line, ...output] of steps.map((step) => step.trimEnd().split('\n'))) {
    const [command, ...words] = line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'(.*)'$/, '$1'));
    if (command === 'echo')
      writeFileSync(join(folder, words[2]), `${words[0]}\n`, { flag: words[1] === '>' ? 'w' : 'a' });
    else {
      const args = words.map((word) => (word.endsWith('.json') ? join(folder, word) : word));
      expect(await runCli(args, { url })).toMatchObject({ code: 0, stdout: `${output.join('\n')}\n` });
    }
  }
});

test('every command and flag is in the manual', () => {
  const sections = read('docs/command-line.md').split(/^## /m);
  const missing = [];
  function check(command, name) {
    const section = name === 'tagwell' ? sections[0] : sections.find((text) => text.includes(`\`${name}`));
    if (!section) missing.push(name);
    for (const { long } of command.options)
      if (!new RegExp(`${long}(?![\\w-])`).test(section)) missing.push(`${name} ${long}`);
    for (const inner of command.commands) check(inner, `${name} ${inner.name()}`);
  }
  check(
    defineProgram(() => {}),
    'tagwell',
  );
  expect(missing).toEqual([]);
});

test('every link in the manual leads to a page and a heading', () => {
  const anchors = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
