import { KNOT, type Report } from '@datablock/core';
import { jsonString } from '../../input/json.ts';
import { USUAL_ACCURACY } from '../../values/accuracy.ts';
import { hullOf, mmsiId, navStatusName, shipTypeName } from '../../values/ais-codes.ts';

/** A message of each type needs this many bits to hold the fields that we read (ITU-R M.1371). */
const MIN_BITS: Partial<Record<number, number>> = {
  1: 143,
  2: 143,
  3: 143,
  5: 420,
  18: 139,
  19: 271,
  24: 160,
  27: 94,
};
const DISTRESS = 14;

export interface AisMessage {
  /** The payload has no full timestamp, so the report's time starts as NaN. */
  report: Report;
  /** A position report states only the UTC second, 0 to 59, at which its fix was taken. */
  second: number | undefined;
}

/** Only a beacon (MMSI 97…) is believed to be in distress, because ships' transponders are often misconfigured. */
export function setNavStatus(report: Report, code: number): void {
  report.status = navStatusName(code);
  if (report.id.startsWith('97')) report.emergency = code === DISTRESS ? 'distress' : 'none';
}

/** An AIS payload packs six bits into each character. A field may have up to 30 bits, which are numbered from 0. */
function unsigned(payload: string, from: number, width: number): number {
  let value = 0;
  for (let at = from, end = from + width; at < end;) {
    const index = (at / 6) | 0;
    const code = payload.charCodeAt(index) - 48;
    const left = 6 * index + 6 - at;
    const taken = Math.min(left, end - at);
    value = (value << taken) | (((code > 40 ? code - 8 : code) >> (left - taken)) & ((1 << taken) - 1));
    at += taken;
  }
  return value;
}

const signed = (payload: string, from: number, width: number) =>
  (unsigned(payload, from, width) << (32 - width)) >> (32 - width);

function text(payload: string, from: number, length: number): string | undefined {
  const codes: number[] = [];
  for (let at = from; codes.length < length && at + 6 <= 6 * payload.length; at += 6) {
    const code = unsigned(payload, at, 6);
    if (code === 0) break;
    codes.push(code < 32 ? code + 64 : code);
  }
  return String.fromCharCode(...codes).trim() || undefined;
}

/** Other decoders may pass on the `@` with which AIS pads a text. */
export const aisText = (value: unknown) => jsonString(value)?.split('@', 1)[0].trim() || undefined;

const scaleIfKnown = (value: number, unknown: number, unit: number) => (value < unknown ? value * unit : undefined);

/** An AIS payload gives a vessel's message or an error text. Those of base stations and buoys give undefined. */
export function decodePayload(payload: string, fillBits: number): AisMessage | string | undefined {
  const type = unsigned(payload, 0, 6);
  const minBits = MIN_BITS[type];
  if (minBits === undefined) return undefined;
  if (6 * payload.length - fillBits < minBits) return `an AIS message of type ${type} is too short`;
  const report: Report = { id: mmsiId(unsigned(payload, 8, 30)), time: NaN, kind: 'vessel' };
  let second: number | undefined;

  if (type <= 3) {
    setNavStatus(report, unsigned(payload, 38, 4));
    second = readMotion(payload, 50, report);
  } else if (type === 18 || type === 19) {
    second = readMotion(payload, 46, report);
    if (type === 19) {
      report.name = text(payload, 143, 20);
      report.type = shipTypeName(unsigned(payload, 263, 8));
      report.hull = readHull(payload, 271);
    }
  } else if (type === 27) {
    report.accuracy = USUAL_ACCURACY.longRangeAis;
    setNavStatus(report, unsigned(payload, 40, 4));
    setAisPosition(report, signed(payload, 44, 18) / 600, signed(payload, 62, 17) / 600);
    report.speed = scaleIfKnown(unsigned(payload, 79, 6), 63, KNOT);
    report.course = scaleIfKnown(unsigned(payload, 85, 9), 360, 1);
  } else if (type === 5) {
    report.registration = text(payload, 70, 7);
    report.name = text(payload, 112, 20);
    report.type = shipTypeName(unsigned(payload, 232, 8));
    report.hull = readHull(payload, 240);
    report.destination = text(payload, 302, 20);
  } else if (unsigned(payload, 38, 2) === 0) report.name = text(payload, 40, 20);
  else {
    report.type = shipTypeName(unsigned(payload, 40, 8));
    report.registration = text(payload, 90, 7);
    // A ship's boat (MMSI 98…) names its mother ship in place of its size.
    if (!report.id.startsWith('98')) report.hull = readHull(payload, 132);
  }
  return { report, second };
}

function readHull(payload: string, at: number): string | undefined {
  if (6 * payload.length < at + 30) return undefined;
  const metres = (from: number, width: number) => unsigned(payload, at + from, width);
  return hullOf(metres(0, 9), metres(9, 9), metres(18, 6), metres(24, 6));
}

/** Class A and class B reports share one layout from the speed onwards. The result is the fix's UTC second. */
function readMotion(payload: string, at: number, report: Report): number | undefined {
  report.speed = scaleIfKnown(unsigned(payload, at, 10), 1023, KNOT / 10);
  setAisPosition(report, signed(payload, at + 11, 28) / 600_000, signed(payload, at + 39, 27) / 600_000);
  const tenths = unsigned(payload, at + 66, 12);
  report.course = tenths < 3600 ? tenths / 10 : undefined;
  report.heading = scaleIfKnown(unsigned(payload, at + 78, 9), 360, 1);
  return scaleIfKnown(unsigned(payload, at + 87, 6), 60, 1);
}

export function setAisPosition(report: Report, lon: number, lat: number): void {
  if (lon === 181 || lat === 91) return;
  report.lat = lat;
  report.lon = lon;
}
