import { once } from 'node:events';

/** One line on standard error. It may quote a file or a feed, whose control characters must not reach a terminal. */
export function printDiagnostic(text: string): void {
  process.stderr.write(`datablock: ${text.replace(/\p{Cc}+/gu, ' ').trim()}\n`);
}

/** One line of results, at the pace of whoever reads them. */
export async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
}

export const isoTime = (time: number) => new Date(time * 1000).toISOString().replace('.000', '');

/** Resolves when the process is told to stop. A second signal ends it at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    function stop(signal: NodeJS.Signals) {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve(signal);
    }
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
