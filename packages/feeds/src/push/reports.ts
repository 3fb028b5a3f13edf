import {
  fieldsWhere,
  isLookedUp,
  KINDS,
  particularsOf,
  type OwnChanges,
  type OwnFieldSpecs,
  type Report,
  type Steps,
} from '@datablock/core';
import { InputError } from '../decoder/format.ts';
import { describeValue, memberOf, readOwn } from '../table/own-values.ts';
import { validate } from '../decoder/validate.ts';
import { jsonObject, type JsonObject, JsonSplitter, MALFORMED_JSON } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { isEpochCount, parseTimestamp } from '../values/time.ts';
import { LARGE_JSON, parseLargeJson, STEP_LENGTH } from './large-json.ts';

const TEXTS = fieldsWhere(({ group, type }) => group === 'identity' && type === 'text').filter(
  (field) => field !== 'kind',
);
const NUMBERS = ['lat', 'lon', 'altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;
const SWITCHES = ['onGround', 'simulated'] as const;

/** A pushed time must be ISO 8601 or an epoch count, since no user could be told of a guess at 01/02/2024. */
const PLAIN_TIME = /^(\d{4}-\d\d-\d\d[T ].*|[\d.]+)$/i;

/** A reader gives undefined for a value that is not what it expects. */
interface FieldReader {
  expected: string;
  read: (value: unknown) => string | number | boolean | undefined;
}

const textOf = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? cellText(value) : undefined;
const unlessNaN = (value: number) => (Number.isNaN(value) ? undefined : value);
const timeOf = (value: unknown) =>
  isEpochCount(value) || PLAIN_TIME.test(cellText(value)) ? unlessNaN(parseTimestamp(value, 'dmy')) : undefined;
function kindOf(value: unknown) {
  const text = cellText(value).toLowerCase();
  return KINDS.find((kind) => kind === text);
}
const readers = (fields: readonly string[], expected: string, read: FieldReader['read']) =>
  fields.map((field) => [field, { expected, read }] as const);

/** Of an item's faults, the first in this order is named. */
const READERS = new Map<string, FieldReader>([
  ...readers(['id'], 'text or a number', textOf),
  ...readers(['time'], 'an ISO time, or seconds or milliseconds since 1970', timeOf),
  ...readers(['kind'], `one of ${KINDS.join(', ')}`, kindOf),
  ...readers(TEXTS, 'text', textOf),
  ...readers(NUMBERS, 'a number', (value) => unlessNaN(cellNumber(value))),
  ...readers(SWITCHES, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined)),
]);

const isGiven = (value: unknown) => value !== undefined && value !== null && value !== '';

/**
 * A pushed body is one JSON object, an array or JSON Lines, with a Report's fields and units. It is accepted whole
 * or not at all: an InputError names the first fault and its item. Broken JSON comes before any other fault.
 */
export function* parsePushBody(body: string, now: number, specs?: OwnFieldSpecs): Steps<Report[]> {
  if (body.trim() === '')
    throw new InputError('the body is empty; expected JSON such as {"id":"a","lat":51.5,"lon":0}');
  const reports: Report[] = [];
  let count = 0;
  let fault: string | undefined;
  const ownKeys = keysOf(specs);
  const isWanted = (key: string) => READERS.has(key) || key === 'accuracy' || isLookedUp(key) || ownKeys.has(key);
  const refusal = (cause: string, line?: number) => new InputError(`item ${count + 1}, on line ${line}: ${cause}`);

  // What the splitter finds in a step is dealt with after it, in order, because a large item takes steps of its own.
  const found: { line?: number; item?: JsonObject; text?: string; cause?: string }[] = [];
  const splitter = new JsonSplitter({ skip: (cause, line) => found.push({ line, cause }) }, (item) =>
    found.push({ item }),
  );
  splitter.large = { length: LARGE_JSON, take: (text, line) => found.push({ line, text }) };
  for (let at = body.startsWith('\ufeff') ? 1 : 0; at < body.length; at += STEP_LENGTH) {
    splitter.push(body.slice(at, at + STEP_LENGTH));
    if (at + STEP_LENGTH >= body.length) splitter.end();
    for (const { line, item: small, text = '', cause } of found.splice(0)) {
      if (cause) throw refusal(cause, line);
      let item: JsonObject;
      try {
        item = small ?? jsonObject(yield* parseLargeJson(text, isWanted));
      } catch {
        throw refusal(MALFORMED_JSON, line);
      }
      count++;
      const report = fault ?? parsePushedItem(item, now, specs && pushedOwn(specs, memberOf(item)));
      if (typeof report === 'string') fault = report;
      else reports.push(report);
    }
    yield;
  }
  if (fault !== undefined) throw new InputError(count > 1 ? `item ${reports.length + 1}: ${fault}` : fault);
  return reports;
}

/** A pushed item gives a valid report or an error text. It must state a position, which is 0, 0 if it has no fix. */
export function parsePushedItem(item: JsonObject, now: number, own?: OwnChanges | string): Report | string {
  if (typeof own === 'string') return own;
  const draft: Report = { id: '', time: now, lat: NaN, lon: NaN, own };
  // The loop visits only the fields that the item has, because looking up absent ones by name is slow.
  for (const field in item) {
    const reader = READERS.get(field);
    if (!reader || !isGiven(item[field])) continue;
    const value = reader.read(item[field]);
    if (value === undefined) return firstFault(item);
    draft[field as keyof Report] = value as never;
  }
  // Senders fill this key in many ways, so one that is no number of metres is ignored like an unknown key.
  draft.accuracy = cellNumber(item.accuracy);
  // The same goes for particulars, such as a country that is not an ISO code.
  const { country, military, operator, model } = item;
  const report = validate(Object.assign(draft, particularsOf({ country, military, operator, model })));
  // AIS's code for no position passes validation, but in a pushed report it is more likely a mistake.
  return typeof report !== 'string' && report.lat === undefined && draft.lat !== 0
    ? `latitude ${draft.lat} is not between -90 and 90`
    : report;
}

function firstFault(item: JsonObject): string {
  const faults = [...READERS].filter(([field, { read }]) => isGiven(item[field]) && read(item[field]) === undefined);
  const [field, { expected }] = faults[0];
  return `${field} is ${describeValue(item[field])}; expected ${expected}`;
}

/** Returns the own fields of a pushed item, or an error text if one has the wrong type. */
export function pushedOwn(specs: OwnFieldSpecs | undefined, cellOf: (key: string) => unknown, isAllText = false) {
  let error: string | undefined;
  const onMismatch = (name: string, found: string, expected: string) =>
    (error ??= `${name} is ${found}; expected ${expected}`);
  const own = readOwn(specs, cellOf, { isAllText, onMismatch });
  return error ?? own;
}

/** Returns the keys under which own fields are looked for, with each part of a path such as `attributes.battery`. */
export const keysOf = (specs: OwnFieldSpecs = {}) =>
  new Set(Object.entries(specs).flatMap(([name, { column = name }]) => [name, column, ...column.split('.')]));
