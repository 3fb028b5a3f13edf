import {
  fieldsWhere,
  type Kind,
  KINDS,
  particularsOf,
  type OwnChanges,
  type OwnFieldSpecs,
  type Report,
} from '@datablock/core';
import { InputError } from '../decoder/format.ts';
import { describeValue, memberOf, readOwn } from '../table/own-values.ts';
import { validate } from '../decoder/validate.ts';
import { type JsonObject, JsonSplitter } from '../input/json.ts';
import { cellNumber, cellText } from '../values/cells.ts';
import { parseTimestamp } from '../values/time.ts';

const TEXTS = fieldsWhere(({ group, type }) => group === 'identity' && type === 'text').filter(
  (field) => field !== 'kind',
);
const NUMBERS = ['lat', 'lon', 'altitude', 'verticalRate', 'selectedAltitude', 'speed', 'course', 'heading'] as const;
const SWITCHES = ['onGround', 'simulated'] as const;

/** A pushed time must be ISO 8601 or an epoch count, since no user could be told of a guess at 01/02/2024. */
const PLAIN_TIME = /^(\d{4}-\d\d-\d\d[T ].*|[\d.]+)$/i;

/**
 * A pushed body is one JSON object, an array or JSON Lines, with a Report's fields and units. It is accepted whole
 * or not at all: an InputError names the first fault and its item.
 */
export function parsePushBody(body: string, now: number, specs?: OwnFieldSpecs): Report[] {
  const items: JsonObject[] = [];
  const refuse = (cause: string, line?: number) => {
    throw new InputError(`item ${items.length + 1}, on line ${line}: ${cause}`);
  };
  const splitter = new JsonSplitter({ skip: refuse }, (item) => items.push(item));
  splitter.push(body.replace(/^\ufeff/, ''));
  splitter.end();
  if (body.trim() === '')
    throw new InputError('the body is empty; expected JSON such as {"id":"a","lat":51.5,"lon":0}');

  return items.map((item, i) => {
    const report = parsePushedItem(item, now, pushedOwn(specs, memberOf(item)));
    if (typeof report === 'string') throw new InputError(items.length > 1 ? `item ${i + 1}: ${report}` : report);
    return report;
  });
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
  const report = validate(Object.assign(draft, particularsOf({ ...item, hull: undefined })));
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
