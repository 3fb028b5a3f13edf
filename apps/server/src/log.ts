import { pino } from 'pino';
import { printDiagnostic } from './terminal.ts';

const forPeople = { write: (line: string) => printDiagnostic((JSON.parse(line) as { msg: string }).msg) };

/** What a running server has to tell: on a terminal a plain line, elsewhere a line of JSON. */
export const log = pino(
  { base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
  process.stderr.isTTY ? forPeople : process.stderr,
);
