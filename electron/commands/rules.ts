import { InvalidArgumentError, Option } from 'commander';
import { TagwellError } from '../../shared/errors';
import type { RuleChange } from '../../shared/operations';
import { plural } from '../../shared/wording';
import type { CommandContext, DefineCommand } from './command';

interface RulesFlags {
  remove?: number;
  off?: number;
  on?: number;
  move?: number;
  to?: number;
  export?: string;
  import?: string;
}

function ruleNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("Give a rule's number from the list, such as 2.");
  return Number(text);
}

function changeAskedFor({ remove, off, on, move, to }: RulesFlags): [place: number, RuleChange] | undefined {
  if (move !== undefined && to !== undefined) return [move, { kind: 'move', place: to }];
  if ((move ?? to) !== undefined)
    throw new TagwellError('usage', '--move and --to go together.', 'Write --move 3 --to 1.');
  if (remove !== undefined) return [remove, { kind: 'remove' }];
  const place = off ?? on;
  return place === undefined ? undefined : [place, { kind: 'switch', enabled: on !== undefined }];
}

async function manageRules(context: CommandContext, label: string, flags: RulesFlags): Promise<void> {
  const { database, signal, print } = context;
  const asked = changeAskedFor(flags);
  const { changeRule } = await import('../operations/rules/change');
  const { loadRules, readRulesFile, saveRules } = await import('../operations/rules/file');
  const { listRules } = await import('../operations/rules/run');
  const { findTable } = await import('../tables/find');
  const file = flags.import === undefined ? undefined : await readRulesFile(flags.import);
  const db = await database();

  const path = flags.export;
  if (path !== undefined) {
    const rules = await db.read(async (tx) => saveRules(tx, await findTable(tx, label), path), signal);
    return print({ file: path, rules }, `Saved ${plural(rules, 'rule')} to ${path}.`);
  }
  if (asked || file) {
    const entry = await db.write(async (tx) => {
      const table = await findTable(tx, label);
      if (asked) return changeRule(tx, table, { place: asked[0] }, asked[1]);
      return file ? loadRules(tx, table, file) : null;
    }, signal);
    return print(entry, entry ? `${entry.description}.` : 'The rules were like that already.');
  }
  const rules = await db.read(async (tx) => listRules(tx, await findTable(tx, label)), signal);
  const numbered = rules.map(({ id: _, ...rule }, index) => ({ number: index + 1, ...rule }));
  const lines = numbered.map(({ number, enabled, description, broken }) =>
    [`${number}.`, !enabled && '(off)', description, broken && `(Skipped: ${broken})`].filter(Boolean).join(' '),
  );
  print(numbered, lines.join('\n') || `${label} has no rules. The flag --keep of fix and field makes one.`);
}

export const rulesCommand: DefineCommand = (program, run) => {
  const actions = [
    new Option('--remove <n>', 'delete rule n').argParser(ruleNumber),
    new Option('--off <n>', 'switch rule n off').argParser(ruleNumber),
    new Option('--on <n>', 'switch rule n on').argParser(ruleNumber),
    new Option('--move <n>', 'move rule n to the place that --to names').argParser(ruleNumber),
    new Option('--export <file>', 'save the rules to a file'),
    new Option('--import <file>', "add a file's rules, and apply them to the rows that are there"),
  ];
  const command = program
    .command('rules')
    .description('list, change, save or load the rules that clean later files')
    .argument('<table>');
  for (const action of actions) {
    command.addOption(action.conflicts(actions.filter((other) => other !== action).map((other) => other.name())));
  }
  command
    .option('--to <place>', 'with --move, its new place', ruleNumber)
    .action((label: string, flags: RulesFlags) => run((context) => manageRules(context, label, flags)));
};
