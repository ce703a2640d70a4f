export function median(values: number[]) {
  return percentile(values, 0.5);
}

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

/** Runs each measurement in turn, several times over, so that all suffer the same noise. Gives the medians. */
export async function alternate(rounds: number, ...measurements: (() => number | Promise<number>)[]) {
  const samples = measurements.map((): number[] => []);
  // The first round fills the caches.
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of measurements.entries()) {
      const value = await measure();
      if (round > 0) samples[index].push(value);
    }
  }
  return samples.map(median);
}

export function figure(work: string, value: number, unit: string, target: number | undefined, detail = '') {
  const shown = `${value.toFixed(unit === 'x' ? 2 : 1)}${unit}`;
  const verdict =
    target === undefined
      ? ''
      : `target ${`${target}${unit}`.padEnd(8)} ${value <= target ? 'met   ' : 'MISSED'} `;
  console.log(`${work.padEnd(52)} ${shown.padStart(10)}  ${verdict}${detail}`);
}

export function ratio(work: string, measured: number, baseline: number, target?: number, unit = 'ms') {
  figure(work, measured / baseline, 'x', target, `${measured.toFixed(0)} / ${baseline.toFixed(0)} ${unit}`);
}
