import type { Format } from '../format.ts';

/** What receivers and services send. The first to recognise an input reads it. */
export const WIRE_FORMATS: Format[] = [];
