import type { BuiltInField, Kind, OwnFieldSpecs, Report } from '@datablock/core';
import type { DateOrder } from '../values/time.ts';
import type { Quantity } from '../values/units.ts';

/** A column holds a field of a report, a time's date or offset from UTC, or both coordinates in one cell. */
export type ColumnField = BuiltInField | 'date' | 'utcOffset' | 'position' | 'lonlat';

/** Each read option is a command-line flag of the same name, and overrides what would otherwise be inferred. */
export interface ReadOptions {
  format?: string;
  /** The encoding may be any label that TextDecoder knows. */
  encoding?: string;
  /** This kind is given to the targets whose kind the input does not state. */
  kind?: Kind;
  /** The user may name or number the column that holds each field. An empty name says that none does. */
  columns?: Partial<Record<ColumnField, string>>;
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** These are the fields of `--profile`, which are kept from the columns that have their names. */
  ownFields?: OwnFieldSpecs;
  /**
   * A Mode S receiver's rough position resolves the ambiguity of CPR surface positions, and a radar's exact one places
   * its plots. Several radars are told apart by `SAC/SIC`.
   */
  receiver?: { lat: number; lon: number; radars?: Partial<Record<string, { lat: number; lon: number }>> };
}

/** A table's description says what each of its columns is read as. A column with no fields, and no `own` field, is not read. */
export interface TableDescription {
  columns: { name: string; fields: ColumnField[]; own?: string; unit?: string; examples: string[] }[];
  /** Only a table whose dates could have either the day or the month first states their order. */
  dateOrder?: DateOrder;
  /** A table is in doubt if a guess was made that its values do not bear out. */
  inDoubt: boolean;
}

/** A decoder gets its options from its context, and sends all of its output there. */
export interface DecodeContext {
  readonly options: ReadOptions;
  /** The file's name, without folder or extension, serves as the id of a target that has none. */
  readonly name: string;
  /** A track that has no id gets one from its name, unique among all the inputs that are read together. */
  uniqueId(name?: string): string;
  /** Only a live input has a clock, which times the data that carries no timestamp. */
  readonly now?: () => number;
  /** A decoder emits reports in SI units. They are validated here, so unknown values may be NaN, empty or undefined. */
  report(report: Report, line?: number): void;
  /** A decoder counts each row, line or message that it cannot read. Binary formats give no line number. */
  skip(cause: string, line?: number): void;
  /** A notice tells the user of a guess, and of the flag that overrides it. Duplicates are dropped. */
  notice(text: string): void;
  describeTable(table: TableDescription): void;
  /** Some messages state the sender's own clock, apart from the times of their reports. */
  setSenderClock(time: number): void;
  /** A decoder calls this when the input has no date, so that its times count from an arbitrary midnight. */
  markUndated(): void;
}

/** A stream decoder takes chunks that may end anywhere. It skips malformed parts, and throws only InputError. */
export interface Decoder<Chunk> {
  push(chunk: Chunk): void;
  end(): void;
}

/** The result runs `end` after the decoder has ended. */
export const withEnd = <Chunk>(decoder: Decoder<Chunk>, end: () => void): Decoder<Chunk> => ({
  push: (chunk) => decoder.push(chunk),
  end() {
    decoder.end();
    end();
  },
});

/** A format is sniffed from the decompressed start of an input, which may be cut off anywhere. */
export interface InputSample {
  bytes: Uint8Array;
  text: string;
}

export interface RandomAccess {
  byteLength: number;
  slice(start: number, end?: number): ArrayBuffer | Promise<ArrayBuffer>;
}

interface Sniffable {
  /** Users write this name in `--format NAME` and `NAME+tcp://`. */
  name: string;
  recognises(sample: InputSample, options: ReadOptions): boolean;
}

interface TextFormat extends Sniffable {
  decodeText(context: DecodeContext): Decoder<string>;
}

interface BinaryFormat extends Sniffable {
  decodeBytes(context: DecodeContext): Decoder<Uint8Array>;
}

interface FileFormat extends Sniffable {
  /** The decoder yields after each part of the file, so that the reader can pass its reports on. */
  decodeFile(file: RandomAccess, context: DecodeContext): AsyncIterable<void>;
}

export type Format = TextFormat | BinaryFormat | FileFormat;

/** An InputError rejects a whole input. Its message is shown after the input's name and a colon. */
export class InputError extends Error {}

/** Input text is shortened and stripped of control characters before a message quotes it. */
export const quote = (text: string) => `"${text.slice(0, 40).replace(/\p{Cc}/gu, ' ')}"`;
