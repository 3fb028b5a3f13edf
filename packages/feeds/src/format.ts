import type { Kind, Report } from '@datablock/core';
import type { ColumnField } from './table/columns.ts';
import type { DateOrder } from './table/time.ts';
import type { Quantity } from './table/units.ts';

/** What the user can say about an input. Each is a flag of the same name, and overrides a guess. */
export interface ReadOptions {
  format?: string;
  /** Any label that TextDecoder knows. */
  encoding?: string;
  /** For targets whose kind the input does not give. */
  kind?: Kind;
  /** The column that holds each field. */
  columns?: Partial<Record<ColumnField, string>>;
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** Roughly where a Mode S receiver stands, which settles positions on the ground. */
  receiver?: { lat: number; lon: number };
}

/** A decoder's whole world: what it may know, and where its results go. */
export interface Context {
  readonly options: ReadOptions;
  /** The file's name without folder or extension, for a target that has no id of its own. */
  readonly name: string;
  /** An id for a track that has at most a name. No other track of this input, or of those read with it, gets the same. */
  freshId(name?: string): string;
  /** The present time, for data that carries none. Only a live input has it. */
  readonly now?: () => number;
  /** Hands on a report in SI units. It is validated here, so unknown values may be NaN, empty or undefined. */
  report(report: Report, line?: number): void;
  /** Counts a row, line or message that cannot be read. Binary formats give no line. */
  skip(cause: string, line?: number): void;
  /** Tells the user of a guess, and of the flag that changes it. A repeated notice is given once. */
  notice(text: string): void;
  /** States the sender's own clock, where a message gives it apart from the times of its reports. */
  clock(time: number): void;
  /** States that times count from an arbitrary midnight, as the input has no date. */
  undated(): void;
}

/** Takes an input in chunks that may end anywhere. It skips bad parts, and throws only an InputError. */
export interface Decoder<Chunk> {
  push(chunk: Chunk): void;
  end(): void;
}

/** The start of an input, unpacked. It may end anywhere, and grows until a format recognises it. */
export interface Sample {
  bytes: Uint8Array;
  text: string;
}

export interface RandomAccess {
  byteLength: number;
  slice(start: number, end?: number): ArrayBuffer | Promise<ArrayBuffer>;
}

interface Recognisable {
  /** As in `--format NAME` and `NAME+tcp://`. */
  name: string;
  recognises(sample: Sample, options: ReadOptions): boolean;
}

interface TextFormat extends Recognisable {
  decodeText(context: Context): Decoder<string>;
}

interface BinaryFormat extends Recognisable {
  decodeBytes(context: Context): Decoder<Uint8Array>;
}

interface FileFormat extends Recognisable {
  /** Yields after each part of the file, so that its reports can be passed on. */
  decodeFile(file: RandomAccess, context: Context): AsyncIterable<void>;
}

export type Format = TextFormat | BinaryFormat | FileFormat;

/** Refuses a whole input. The message follows the input's name and a colon. */
export class InputError extends Error {}

/** A file's own text, made fit for a message on a terminal. */
export const quote = (text: string) => `"${text.slice(0, 40).replace(/\p{Cc}/gu, ' ')}"`;
