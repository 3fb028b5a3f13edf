import { filter, firstValueFrom } from 'rxjs';
import { onTestFinished, vi } from 'vitest';
import { log } from '../../../log.ts';
import { PATIENTLY } from '../../../testing/http.ts';
import { openSource } from '../open.ts';

export * as sent from '../../../../../../packages/feeds/src/testing/encoders.ts';

log.level = 'silent';

/** The source runs until the test ends, and all its reports and statuses are kept. */
export function watch(address, context?) {
  const source = openSource(address, context);
  const [reports, statuses] = [[], []];
  const running = source.status$.subscribe((status) => statuses.push(status));
  running.add(source.reports$.subscribe((batch) => reports.push(...batch)));
  onTestFinished(() => running.unsubscribe());
  const status = (test) => firstValueFrom(source.status$.pipe(filter(test)));
  return {
    reports,
    statuses,
    stop: () => running.unsubscribe(),
    state: (wanted) => status(({ state }) => state === wanted),
    problem: () => status(({ problem }) => problem !== undefined),
    first: (count) => until(() => reports.length >= count && reports.slice(0, count)),
  };
}

export const until = (condition) => vi.waitUntil(condition, { ...PATIENTLY, interval: 10 });

/** Only Date.now is set ahead. Timers and sockets stay real. */
export function skipAhead(seconds) {
  const real = Date.now;
  const { mockRestore } = vi.spyOn(Date, 'now').mockImplementation(() => real() + 1000 * seconds);
  onTestFinished(() => void mockRestore());
}
