import { KINDS, KNOT, type Report } from '@datablock/core';
import { EMERGENCIES } from './formats/radio/aviation.ts';
import { LIMITS } from './limits.ts';

/** The years 1900 to 2200, in seconds. */
const TIMES = { min: -2.21e9, max: 7.26e9 };
/** Metres and metres a second: from a submarine to a low orbit. */
const ALTITUDES = { min: -12_000, max: 2e6 };
const SPEEDS = { min: 0, max: 10_000 };
const VERTICAL_RATES = { min: -5000, max: 5000 };

/** AIS's codes for "not available". Its heading of 511 is out of range anyway. */
const AIS_UNKNOWN = { lat: 91, lon: 181, speed: 102.3 * KNOT, course: 360 };
const UNKNOWN_TEXT = /^(n\/a|na|nan|null|undefined|unknown( value)?|not available|-+|\?+)$/i;
const KNOWN_EMERGENCIES = [...EMERGENCIES, 'distress'];

const within = (value: number | undefined, range: typeof TIMES): value is number =>
  value !== undefined && value >= range.min && value <= range.max;

/** Returns a report with only what is known and possible, or else the cause for which there is none. */
export function validate(draft: Report): Report | string {
  const { lat, lon, kind, speed, course, heading } = draft;
  const id = tidy(draft.id);
  if (!id) return 'no id';
  if (id.length > LIMITS.id) return `the id is longer than ${LIMITS.id} characters`;
  const time = toNanoseconds(draft.time);
  if (!within(time, TIMES)) return Number.isFinite(time) ? 'the time is not between 1900 and 2200' : 'no time';

  const vessel = kind === 'vessel';
  const unknown = lat === AIS_UNKNOWN.lat && (vessel || lon === AIS_UNKNOWN.lon);
  const positioned = (lat !== undefined || lon !== undefined) && !unknown;
  if (positioned) {
    if (lat === undefined || Number.isNaN(lat)) return 'no latitude';
    if (lon === undefined || Number.isNaN(lon)) return 'no longitude';
    if (Math.abs(lat) > 90) return `latitude ${lat} is not between -90 and 90`;
    if (Math.abs(lon) > 180) return `longitude ${lon} is not between -180 and 180`;
  }
  const report: Report = positioned ? { id, time, lat, lon } : { id, time };
  if (kind && KINDS.includes(kind)) report.kind = kind;

  if (within(draft.altitude, ALTITUDES)) report.altitude = draft.altitude;
  if (within(draft.selectedAltitude, ALTITUDES)) report.selectedAltitude = draft.selectedAltitude;
  if (within(draft.verticalRate, VERTICAL_RATES)) report.verticalRate = draft.verticalRate;
  if (within(speed, SPEEDS) && !(vessel && speed > AIS_UNKNOWN.speed - 0.01)) report.speed = speed;
  if (isAngle(course) && !(vessel && course === AIS_UNKNOWN.course)) report.course = fromNorth(course);
  if (isAngle(heading)) report.heading = fromNorth(heading);
  if (draft.onGround !== undefined) report.onGround = draft.onGround;

  // A loop over the fields' names would take several times as long.
  let text: string | undefined;
  if ((text = known(draft.name))) report.name = text;
  if ((text = known(draft.registration))) report.registration = text;
  if ((text = known(draft.type))) report.type = text;
  if ((text = known(draft.origin))) report.origin = text;
  if ((text = known(draft.destination))) report.destination = text;
  if ((text = known(draft.status?.toLowerCase()))) report.status = text;
  if (draft.category && /^[A-D][1-7]$/.test(draft.category)) report.category = draft.category;
  if (draft.squawk && /^[0-7]{1,4}$/.test(draft.squawk)) report.squawk = draft.squawk.padStart(4, '0');
  if (draft.emergency && KNOWN_EMERGENCIES.includes(draft.emergency)) report.emergency = draft.emergency;
  if (draft.simulated) report.simulated = true;
  return report;
}

/** A time near 1970 has room for more digits than can be written. */
const toNanoseconds = (time: number) => Math.floor(time) + Math.round((time - Math.floor(time)) * 1e9) / 1e9;

const isAngle = (degrees: number | undefined): degrees is number => degrees !== undefined && Math.abs(degrees) <= 360;
const fromNorth = (degrees: number) => (degrees < 0 ? degrees + 360 : degrees) % 360;

function known(raw: string | undefined): string | undefined {
  const text = tidy(raw);
  if (!text || UNKNOWN_TEXT.test(text)) return undefined;
  return text.length > LIMITS.text ? [...text].slice(0, LIMITS.text).join('').trimEnd() : text;
}

const TIDIED_KEPT = 50_000;
const tidied = new Map<string, string>();

/**
 * Text on one line, without control characters or padding. Equal texts share one copy, which is not a slice of the
 * input: a slice would keep its whole chunk in memory.
 */
function tidy(raw: string | undefined): string {
  if (!raw) return '';
  let text = tidied.get(raw);
  if (text === undefined) {
    // Short text is never a slice. With more texts than are kept, keeping these would only make garbage.
    if (tidied.size >= TIDIED_KEPT && /^[!-~]{1,12}$/.test(raw)) return raw;
    const start = raw.slice(0, 2 * LIMITS.id);
    text = [...start.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]+/gu, ' ').trim()].join('');
    if (tidied.size >= TIDIED_KEPT) tidied.clear();
    if (start === raw) tidied.set([...raw].join(''), text);
  }
  return text;
}
