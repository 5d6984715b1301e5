export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)];

export const median = (values) => percentile(values, 0.5);

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of doing the same work several times. */
export async function medianTime(times, work) {
  const samples = [];
  while (samples.length < times) samples.push(await timed(work));
  return median(samples);
}

/** The median of each measurement. They take turns, so that a change in the machine's mood falls on all alike. */
export async function medians(rounds, measurements) {
  const samples = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round < rounds; round += 1) {
    for (const [name, measure] of Object.entries(measurements)) samples[name].push(await measure());
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
}

const show = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });

export function printFigures(title, unit, figures) {
  console.log(`\n${title} (${unit})`);
  for (const [name, value] of Object.entries(figures)) console.log(`  ${name.padEnd(44)}${show(value).padStart(10)}`);
}

export function printTarget(name, value, { atLeast, atMost }) {
  const isMet = atLeast === undefined ? value <= atMost : value >= atLeast;
  const target = atLeast === undefined ? `at most ${show(atMost)}` : `at least ${show(atLeast)}`;
  console.log(`  ${name.padEnd(44)}${show(value).padStart(10)}   ${target}: ${isMet ? 'met' : 'MISSED'}`);
}
