import {
  CONTROL_CHARACTERS,
  fieldsWhere,
  KNOT,
  particularsOf,
  RECORDED_FIELDS,
  type Report,
  REPORT_FIELDS,
  type ValueSpec,
} from '@datablock/core';
import { INPUT_LIMITS } from './limits.ts';

/** AIS sends these values for "not available". Its heading of 511 is out of range anyway. */
const AIS_UNKNOWN = { lat: 91, lon: 181, speed: 102.3 * KNOT, course: 360 };
const UNKNOWN_TEXT = /^(n\/a|na|nan|null|undefined|unknown( value)?|not available|-+|\?+)$/i;

/** A validator returns the value in its standard form, or undefined if the value is impossible or means "unknown". */
function validatorOf(spec: ValueSpec) {
  if (spec.type === 'flag') return (flag?: boolean) => (spec.falseBit === undefined ? flag || undefined : flag);
  if (spec.type === 'text') {
    const { parse = knownText, lowerCase } = spec;
    return (text?: string) => (text ? parse(lowerCase ? text.toLowerCase() : text) : undefined);
  }
  const { min, max } = spec;
  if (spec.type === 'number') return (value = NaN) => (value >= min && value <= max ? value : undefined);
  return (angle = NaN) => (angle >= min && angle <= max ? (angle < 0 ? angle + 360 : angle) % 360 : undefined);
}

const valid = Object.fromEntries(
  Object.entries(RECORDED_FIELDS).map(([field, spec]) => [field, validatorOf(spec)]),
) as {
  [Field in keyof typeof RECORDED_FIELDS]: (value?: Report[Field]) => Report[Field] | undefined;
};
const NEWER_FIELDS = fieldsWhere(({ bit = 0 }) => bit > REPORT_FIELDS.simulated.bit);

/** Validation drops unknown and impossible values. A report that cannot be used at all gives an error text. */
export function validate(draft: Report): Report | string {
  const { lat, lon } = draft;
  const id = internText(draft.id);
  if (!id) return 'no id';
  if (id.length > INPUT_LIMITS.id) return `the id is longer than ${INPUT_LIMITS.id} characters`;
  const time = toNanoseconds(draft.time);
  if (valid.time(time) === undefined)
    return Number.isFinite(time) ? 'the time is not between 1900 and 2200' : 'no time';

  if (draft.edits) return { id, time: draft.time, edits: draft.edits };

  const kind = valid.kind(draft.kind);
  const vessel = kind === 'vessel';
  const unknown = lat === AIS_UNKNOWN.lat && (vessel || lon === AIS_UNKNOWN.lon);
  // A device without a fix often sends zeros for its position, and then for its velocity too.
  const isNullIsland = lat === 0 && lon === 0;
  if (isNullIsland) draft = { ...draft, speed: undefined, course: undefined, altitude: draft.altitude || undefined };
  const positioned = (lat !== undefined || lon !== undefined) && !unknown && !isNullIsland;
  if (positioned) {
    if (lat === undefined || Number.isNaN(lat)) return 'no latitude';
    if (lon === undefined || Number.isNaN(lon)) return 'no longitude';
    if (valid.lat(lat) === undefined) return `latitude ${lat} is not between -90 and 90`;
    if (valid.lon(lon) === undefined) return `longitude ${lon} is not between -180 and 180`;
  }
  const report: Report = positioned ? { id, time, lat, lon } : { id, time };
  if (kind) report.kind = kind;

  // The fields of format 1 are named one by one, because a loop over their names makes validation twice as slow.
  let number: number | undefined, text: string | undefined;
  if ((number = valid.altitude(draft.altitude)) !== undefined) report.altitude = number;
  if ((number = valid.selectedAltitude(draft.selectedAltitude)) !== undefined) report.selectedAltitude = number;
  if ((number = valid.verticalRate(draft.verticalRate)) !== undefined) report.verticalRate = number;
  if ((number = valid.speed(draft.speed)) !== undefined && !(vessel && number > AIS_UNKNOWN.speed - 0.01))
    report.speed = number;
  if ((number = valid.course(draft.course)) !== undefined && !(vessel && draft.course === AIS_UNKNOWN.course))
    report.course = number;
  if ((number = valid.heading(draft.heading)) !== undefined) report.heading = number;
  if (valid.onGround(draft.onGround) !== undefined) report.onGround = draft.onGround;
  if ((text = valid.name(draft.name))) report.name = text;
  if ((text = valid.registration(draft.registration))) report.registration = text;
  if ((text = valid.type(draft.type))) report.type = text;
  if ((text = valid.origin(draft.origin))) report.origin = text;
  if ((text = valid.destination(draft.destination))) report.destination = text;
  if ((text = valid.status(draft.status))) report.status = text;
  if ((text = valid.category(draft.category))) report.category = text;
  if ((text = valid.squawk(draft.squawk))) report.squawk = text;
  if ((text = valid.emergency(draft.emergency))) report.emergency = text;
  if (valid.simulated(draft.simulated)) report.simulated = true;
  if (positioned && (number = valid.accuracy(draft.accuracy)) !== undefined) report.accuracy = number;
  if (draft.source) report.source = valid.source(draft.source);
  if (draft.snapshot) report.snapshot = true;
  if (draft.withdrawn) report.withdrawn = true;
  // Own fields are checked where they are read, since only there is it known how their text is meant.
  if (draft.own) report.own = draft.own;
  for (const field of NEWER_FIELDS) {
    const value = valid[field](draft[field] as never);
    if (value !== undefined) report[field] = value as never;
  }
  const particulars = particularsOf(draft);
  if (!particulars) return report;
  for (const field of ['operator', 'model'] as const)
    if (particulars[field]) particulars[field] = knownText(particulars[field]);
  return Object.assign(report, particulars);
}

/** Times are rounded to the nanosecond, because one near 1970 has more digits than the writers print. */
const toNanoseconds = (time: number) => Math.floor(time) + Math.round((time - Math.floor(time)) * 1e9) / 1e9;

function knownText(raw: string): string | undefined {
  const text = internText(raw);
  return !text || UNKNOWN_TEXT.test(text) ? undefined : shortened(text);
}

export const shortened = (text: string) =>
  text.length > INPUT_LIMITS.text ? [...text].slice(0, INPUT_LIMITS.text).join('').trimEnd() : text;

const copyOf = (text: string) => JSON.parse(JSON.stringify(text)) as string;

const MAX_INTERNED = 50_000;
const interned = new Map<string, string>();

/**
 * Text is trimmed, stripped of control characters, and interned. The interned string is a copy, because a slice of
 * the input would keep its whole chunk in memory.
 */
export function internText(raw: string | undefined): string {
  if (!raw) return '';
  let text = interned.get(raw);
  if (text === undefined) {
    // V8 never makes a slice of a short string, so interning one in a full table would only make garbage.
    if (interned.size >= MAX_INTERNED && /^[!-~]{1,12}$/.test(raw)) return raw;
    const start = raw.slice(0, 2 * INPUT_LIMITS.id);
    text = copyOf(start.replace(CONTROL_CHARACTERS, ' ').trim());
    if (interned.size >= MAX_INTERNED) interned.clear();
    if (start === raw) interned.set(text === raw ? text : copyOf(raw), text);
  }
  return text;
}
