import { destination, type Report } from '@datablock/core';

export const START = Date.UTC(2024, 4, 1, 12) / 1000;

/** Aircraft that cross over one place on straight courses, and report in turn every four seconds. In time order. */
export function flights({ count = 8, seconds = 600, start = START } = {}): Report[] {
  const reports: Report[] = [];
  for (let turn = 0; turn <= (seconds / 4) * count; turn++) {
    const [i, elapsed] = [turn % count, (turn * 4) / count];
    const [lon, lat] = destination([8, 50], (i * 360) / count, 200 * (elapsed - seconds / 2) + 500 * i);
    reports.push({ id: `f${i}`, name: `TEST${i}`, kind: 'aircraft', time: start + elapsed, lat, lon });
  }
  return reports;
}
