/** Decoders pick the profile's own fields out of their input with these functions. */
import {
  expectedOf,
  hasTypeOf,
  type OwnChanges,
  type OwnFieldSpec,
  type OwnFieldSpecs,
  type OwnValue,
  parseOwnValue,
  type Report,
} from '@datablock/core';
import { isJsonObject, type JsonObject } from '../input/json.ts';
import { cellNumber } from '../values/cells.ts';
import { type DecodeContext, quote } from '../decoder/format.ts';
import { internText, shortened } from '../decoder/validate.ts';

/** The result is undefined if the cell is not of the field's type. Where a format has only text, its values are parsed. */
function ownValueOf(cell: unknown, spec: OwnFieldSpec, isAllText: boolean): OwnValue | null | undefined {
  if (cell === null) return null;
  if (cell instanceof Date) cell = cell.toJSON();
  if (typeof cell === 'bigint') cell = Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  if (typeof cell === 'number' && Number.isNaN(cell)) return null;
  if (typeof cell !== 'string' && typeof cell !== 'number' && typeof cell !== 'boolean') return undefined;
  if (typeof cell !== 'string' && hasTypeOf(cell, spec)) return cell;
  const text = shortened(internText(String(cell)));
  if (text && !isAllText && hasTypeOf(text, spec)) return text;
  const value = parseOwnValue(text, spec);
  if (value === null || hasTypeOf(value, spec)) return value;
  // A table may write a number with a decimal comma.
  return hasTypeOf(cellNumber(text), spec) ? cellNumber(text) : undefined;
}

interface OwnReading {
  isAllText?: boolean;
  /** A value of the wrong type is left out, after this has been told of it. */
  onMismatch: (name: string, found: string, expected: string) => void;
}

/** `cellOf` returns the input's value under a key, or undefined if the input does not have that key. */
export function readOwn(
  specs: OwnFieldSpecs | undefined,
  cellOf: (key: string) => unknown,
  { isAllText = false, onMismatch }: OwnReading,
): OwnChanges | undefined {
  let own: Record<string, OwnValue | null> | undefined;
  for (const name in specs) {
    const spec = specs[name];
    let cell = spec.column === undefined ? undefined : cellOf(spec.column);
    if (cell === undefined) cell = cellOf(name);
    if (cell === undefined) continue;
    const value = ownValueOf(cell, spec, isAllText);
    if (value === undefined) onMismatch(name, describeValue(cell), expectedOf(spec));
    else (own ??= {})[name] = value;
  }
  return own;
}

export const describeValue = (value: unknown) =>
  Array.isArray(value) ? 'a list' : isJsonObject(value) ? 'an object' : quote(String(value).trim());

/** Looks a key up among an object's own members, or follows a path such as `attributes.battery`. */
export const memberOf = (object: JsonObject) => (key: string) =>
  (Object.hasOwn(object, key) ? [key] : key.split('.')).reduce<unknown>(
    (value, part) => (isJsonObject(value) && Object.hasOwn(value, part) ? value[part] : undefined),
    object,
  );

/** A file or a feed keeps a report whose own field has the wrong type, and gives one notice for the field. */
export const noticing = (context: DecodeContext, isAllText = false): OwnReading => ({
  isAllText,
  onMismatch: (name, _, expected) => context.notice(`values of ${name} that are not ${expected} are left out`),
});

/** Adds to a report the own fields of the JSON record that it was made from. */
export function withOwn(report: Report, record: JsonObject, context: DecodeContext): Report {
  const specs = context.options.ownFields;
  const own = specs && readOwn(specs, memberOf(record), noticing(context));
  if (own) report.own = own;
  return report;
}
