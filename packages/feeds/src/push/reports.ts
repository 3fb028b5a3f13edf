import {
  fieldsWhere,
  type Kind,
  KINDS,
  LOOKED_UP_FIELDS,
  particularsOf,
  type OwnChanges,
  type OwnFieldSpecs,
  type Report,
} from '@datablock/core';
import { InputError } from '../decoder/format.ts';
import { describeValue, memberOf, readOwn } from '../table/own-values.ts';
import { validate } from '../decoder/validate.ts';
import { jsonObject, type JsonObject, JsonSplitter, MALFORMED_JSON } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { parseTimestamp } from '../values/time.ts';
import { LARGE_JSON, parseLargeJson, STEP_LENGTH, type Steps } from './large-json.ts';

const TEXTS = fieldsWhere(({ group, type }) => group === 'identity' && type === 'text').filter(
  (field) => field !== 'kind',
);
const NUMBERS = ['lat', 'lon', 'altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;
const SWITCHES = ['onGround', 'simulated'] as const;
const KEYS = new Set(['id', 'time', 'kind', 'accuracy', ...TEXTS, ...NUMBERS, ...SWITCHES, ...LOOKED_UP_FIELDS]);

/** A pushed time must be ISO 8601 or an epoch count, since no user could be told of a guess at 01/02/2024. */
const PLAIN_TIME = /^(\d{4}-\d\d-\d\d[T ].*|[\d.]+)$/i;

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
  const isWanted = (key: string) => KEYS.has(key) || ownKeys.has(key);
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
  const given = (field: string) => item[field] !== undefined && item[field] !== null && item[field] !== '';
  const wrong = (field: string, expected: string) => `${field} is ${describeValue(item[field])}; expected ${expected}`;
  const isText = (field: string) => typeof item[field] === 'string' || typeof item[field] === 'number';

  if (given('id') && !isText('id')) return wrong('id', 'text or a number');
  const draft: Report = { id: cellText(item.id), time: now, lat: NaN, lon: NaN, own };
  if (given('time')) {
    draft.time = PLAIN_TIME.test(cellText(item.time)) ? parseTimestamp(item.time, 'dmy') : NaN;
    if (Number.isNaN(draft.time)) return wrong('time', 'an ISO time, or seconds or milliseconds since 1970');
  }
  if (given('kind')) {
    draft.kind = cellText(item.kind).toLowerCase() as Kind;
    if (!KINDS.includes(draft.kind)) return wrong('kind', `one of ${KINDS.join(', ')}`);
  }
  for (const field of TEXTS.filter(given)) {
    if (!isText(field)) return wrong(field, 'text');
    Object.assign(draft, { [field]: cellText(item[field]) });
  }
  for (const field of NUMBERS.filter(given)) {
    draft[field] = cellNumber(item[field]);
    if (Number.isNaN(draft[field])) return wrong(field, 'a number');
  }
  for (const field of SWITCHES.filter(given)) {
    if (typeof item[field] !== 'boolean') return wrong(field, 'true or false');
    draft[field] = item[field];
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
