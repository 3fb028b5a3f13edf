import { uptime } from 'node:os';

/** The wall clock counts seconds since 1970. */
export const now = () => Date.now() / 1000;

/** Durations are measured on the monotonic clock, which counts seconds and is never set. */
export const monotonicNow = () => performance.now() / 1000;

/** A smaller change of the wall clock is drift, or a step that passes unnoticed. */
const MIN_STEP_S = 2;
const stepped = { wall: now() - monotonicNow(), uptime: uptime() - monotonicNow(), total: 0 };

/** Returns the seconds by which the wall clock has been stepped since the process started, as by NTP. */
export function clockShift(): number {
  const wall = now() - monotonicNow();
  if (Math.abs(wall - stepped.wall) >= MIN_STEP_S) {
    // The monotonic clock stops while the machine sleeps, but that time has really passed, and the uptime counts it.
    const slept = uptime() - monotonicNow() - stepped.uptime;
    const step = wall - stepped.wall - slept;
    stepped.uptime += slept;
    if (Math.abs(step) >= MIN_STEP_S) stepped.total += step;
  }
  stepped.wall = wall;
  return stepped.total;
}

/** A duration is rounded to its largest unit, as in `45 s`, `5 min` or `3 h`. Its sign is dropped. */
export function formatDuration(seconds: number): string {
  const units = Object.entries({ years: 31_557_600, days: 86_400, h: 3600, min: 60 });
  const [unit, size] = units.find(([, size]) => Math.abs(seconds) >= 2 * size) ?? ['s', 1];
  return `${Math.round(Math.abs(seconds) / size)} ${unit}`;
}

export function sleep(seconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const timeout = setTimeout(wake, 1000 * Math.max(0, seconds));
    signal.addEventListener('abort', wake);
    function wake() {
      clearTimeout(timeout);
      signal.removeEventListener('abort', wake);
      if (signal.aborted) reject(signal.reason as Error);
      else resolve();
    }
  });
}
