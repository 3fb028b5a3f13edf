/** The wall clock counts seconds since 1970. */
export const now = () => Date.now() / 1000;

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
