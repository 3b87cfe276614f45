/** How many cases a property test tries. `PROPERTY_RUNS=20` makes that twenty times as many. */
export function runs(count) {
  return count * Number(process.env.PROPERTY_RUNS ?? 1);
}
