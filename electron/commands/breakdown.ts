import { Option } from 'commander';
import { type Breakdown, breakdownLines, type Group, overlapNote, STEPS, type Step } from '../../shared/breakdown';
import { plural } from '../../shared/wording';
import type { DefineCommand } from './command';
import { warnAboutQuery } from './query-warnings';
import { parseLimit } from './search';
import { textTable } from './text-table';

const LIMITS = { usual: 50, most: 1000 };

/** Written by hand, because a number may have more digits than JavaScript keeps. */
function toJson({ of, by, counts }: Breakdown): string {
  const members = (key: string, { kind, json }: Group): string[] => [
    `"${key}": ${json}`,
    ...(kind === 'other' ? [`"${key}IsOther": true`] : []),
  ];
  const entries = of.groups.flatMap((group, i) =>
    by
      ? by.groups.map((other, j) => ({
          count: counts[i]?.[j] ?? 0,
          names: [...members('value', group), ...members('by', other)],
        }))
      : { count: group.count, names: members('value', group) },
  );
  const objects = entries
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .map(({ names, count }) => `  {\n    ${[...names, `"count": ${count}`].join(',\n    ')}\n  }`);
  return objects.length > 0 ? `[\n${objects.join(',\n')}\n]\n` : '[]\n';
}

function toText(breakdown: Breakdown): string {
  const [heading, ...lines] = breakdownLines(breakdown);
  const texts = lines.map((line) => line.map((cell) => (cell === '' ? '""' : String(cell))));
  return textTable(heading, texts);
}

export const breakdownCommand: DefineCommand = (program, run) => {
  program
    .command('breakdown')
    .description('count the rows by one field, or by two')
    .argument('<table>')
    .argument('<field>', 'a field, or a path such as prizes.category')
    .argument('[by-field]', 'a second one, to count by both')
    .option('--where <query>', 'count only the rows that this query finds', '')
    .addOption(
      new Option('--step <step>', 'count each number by itself, or times by day, month or year').choices(STEPS),
    )
    .option('--limit <n>', `list at most this many values of a field, up to ${LIMITS.most}`, parseLimit, LIMITS.usual)
    .action(
      (
        label: string,
        field: string,
        byField: string | undefined,
        options: { where: string; step?: Step; limit: number },
      ) =>
        run(async (context) => {
          const { readBreakdown } = await import('../search/breakdown/breakdown');
          const { resolveSearch } = await import('../search/query/filter');
          const { findTable } = await import('../tables/find');
          const axis = { step: options.step, limit: Math.min(Math.max(options.limit, 1), LIMITS.most) };
          const request = {
            of: { ...axis, name: field },
            by: byField === undefined ? null : { ...axis, name: byField },
          };
          const breakdown = await (await context.database()).read(async (tx) => {
            const filter = await resolveSearch(tx, await findTable(tx, label), { query: options.where });
            await warnAboutQuery(tx, filter.table, options.where, context);
            return readBreakdown(filter, request);
          }, context.signal);
          if (context.json) context.stdout.write(toJson(breakdown));
          else context.print(breakdown, toText(breakdown));
          const note = overlapNote(breakdown);
          if (note) context.notice(note);
          for (const { name, unlisted } of breakdown.by ? [breakdown.of, breakdown.by] : [breakdown.of]) {
            if (unlisted > 0) context.notice(`${name} has ${plural(unlisted, 'more value')}. --limit lists more.`);
          }
        }),
    );
};
