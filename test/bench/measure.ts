import { deepStrictEqual } from 'node:assert';

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

export async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

/**
 * Runs the contenders in turn, `runs` times, so that a slow spell of the machine hits them alike. Each is given the
 * run's number and gives `{ ms, result }`. Their results must agree. Returns each one's median.
 */
export async function race(runs, contenders) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let run = 0; run < runs; run++) {
    let expected = null;
    for (const [name, contender] of Object.entries(contenders)) {
      const { ms, result } = await contender(run);
      times[name].push(ms);
      expected ??= result;
      deepStrictEqual(result, expected, `${name} disagrees: ${JSON.stringify({ result, expected }).slice(0, 2000)}`);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)]));
}

export const duration = (ms) => (ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`);

/** `0.62 x (met)`, against the highest ratio that meets the target. */
export function verdict(ratio, target) {
  return `${ratio.toFixed(2)} x (${ratio <= target ? 'met' : 'missed'}: at most ${target})`;
}

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log(`\n### ${title}\n\n${[header, header.map(() => '---'), ...rows].map(line).join('\n')}`);
}
