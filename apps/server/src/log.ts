import { pino } from 'pino';
import { printDiagnostic, stderr } from './terminal.ts';

const forPeople = { write: (line: string) => printDiagnostic((JSON.parse(line) as { msg: string }).msg) };

/** A running server logs plain lines on a terminal, and JSON lines anywhere else. */
export const log = pino(
  { base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
  stderr.isTTY ? forPeople : stderr,
);
