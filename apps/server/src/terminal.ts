import { once } from 'node:events';
import { isatty } from 'node:tty';
import { parentPort } from 'node:worker_threads';

/** A worker's own standard error knows no terminal, and loses its last lines at exit, so the main thread writes for it. */
export const stderr = {
  isTTY: isatty(2),
  columns: process.stderr.columns as number | undefined,
  write: (text: string): void => (parentPort ? parentPort.postMessage(text) : void process.stderr.write(text)),
};

/** A diagnostic may quote a file or a feed, so control characters are removed before they reach a terminal. */
export function printDiagnostic(text: string): void {
  stderr.write(`datablock: ${text.replace(/\p{Cc}+/gu, ' ').trim()}\n`);
}

/** Printing a result waits for standard output to drain, so that a slow reader applies backpressure. */
export async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
}

export const formatTime = (time: number) => new Date(time * 1000).toISOString().replace('.000', '');

/** The first SIGINT or SIGTERM resolves the promise. A second one ends the process at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    function stop(signal: NodeJS.Signals) {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve(signal);
    }
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
