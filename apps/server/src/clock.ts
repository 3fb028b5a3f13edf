/** The wall clock counts seconds since 1970. */
export const now = () => Date.now() / 1000;

/** Durations are measured on the monotonic clock, which counts seconds and is never set. */
export const monotonicNow = () => performance.now() / 1000;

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
