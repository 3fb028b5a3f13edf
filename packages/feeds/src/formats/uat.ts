import { compassDegrees, FOOT, FOOT_PER_MINUTE, KNOT, RADIANS, type Report } from '@datablock/core';
import type { DecodeContext, Format } from '../decoder/format.ts';
import { jsonNumber, jsonObject, type JsonObject, JsonSplitter, jsonString } from '../input/json.ts';
import { splitLines } from '../input/lines.ts';
import { cellText } from '../values/cells.ts';
import { fromEpoch } from '../values/time.ts';
import { addressId, EMERGENCIES } from './radio/aviation.ts';
import { decoderCache } from './radio/cache.ts';
import { EstimatedClock, parseLogTime } from './radio/log-time.ts';
import { MessageMerger } from './radio/merger.ts';

/** An aircraft's message has 18 or 34 bytes, and may be followed by metadata such as `rs=ERRORS;t=SECONDS;`. */
const DOWNLINK = /^\s*-([\da-f]{36}|[\da-f]{68});(.*)/i;
/** Ground stations' uplinks carry weather, and lines that start with `!` describe the receiver. */
const IGNORED_LINE = /^\s*($|[+!#])/;
/** An aircraft sends one message a second. */
const MESSAGE_INTERVAL_S = 1;
/** Reed-Solomon coding can correct this many bytes of a message. At that limit, it now and then makes one of noise. */
const MAX_CORRECTIONS = { short: 6, long: 7 };
const BASE_40 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ    ';
const [ADSB_ICAO, TISB_ICAO] = [0, 2];
const [SUPERSONIC, ON_GROUND] = [1, 2];

/** This format reads the raw output of dump978, which receives UAT (RTCA DO-282) on 978 MHz. */
export const uat: Format = {
  name: 'uat',
  recognises: ({ text }) => /^ ?(-([\da-f]{36}|[\da-f]{68})|\+[\da-f]{864});/im.test(text),
  decodeText(context) {
    const add = messageSink(context);
    const heard = decoderCache<string, number>();
    return splitLines((text, line) => {
      const [, hex, metadata] = DOWNLINK.exec(text) ?? [];
      if (!hex) return IGNORED_LINE.test(text) || context.skip('not a UAT message', line);
      const message = decodeDownlink(hex);
      if (!message) return;
      const value = (key: string) =>
        metadata
          .split(';')
          .find((pair) => pair.startsWith(key))
          ?.slice(key.length) ?? '';
      if (Number(value('rs=')) >= MAX_CORRECTIONS[hex.length > 36 ? 'long' : 'short'] && !heard.has(message.id))
        return context.skip('a much corrected message from an unknown address is taken for noise', line);
      heard.set(message.id, line);
      add({ ...message, time: parseLogTime(value('t=')) }, line);
    });
  },
};

/** dump978 also writes each message decoded, as a line of JSON. */
export const uatJson: Format = {
  name: 'uat',
  recognises: ({ text }) => /"address_qualifier"\s*:\s*"/.test(text),
  decodeText(context) {
    const add = messageSink(context);
    return new JsonSplitter(context, (object, line) => {
      if ('address' in object) add(readDecoded(object), line);
    });
  },
};

/** A message with no time of its own gets that of its arrival, of the last timed message, or an estimate. */
function messageSink(context: DecodeContext) {
  const merger = new MessageMerger(context);
  const clock = new EstimatedClock(context);
  let last = NaN;
  return (message: Report, line: number) => {
    last = message.time || last;
    message.time ||=
      context.now?.() ??
      (last || (message.lat === undefined ? clock.now() : clock.advance(message.id, MESSAGE_INTERVAL_S)));
    merger.add(message, line);
  };
}

/** Payload types above 10 have no state vector, and give undefined. */
function decodeDownlink(hex: string): Omit<Report, 'time'> | undefined {
  const payload = BigInt(`0x${hex}`);
  /** Bits are numbered from 1, as in the standard. */
  const bits = (first: number, last = first) =>
    Number(BigInt.asUintN(last - first + 1, payload >> BigInt(4 * hex.length - last)));
  /** A magnitude is sent plus one, so that 0 can mean unknown. */
  const magnitude = (first: number, last: number) => (bits(first, last) || NaN) - 1;
  const signed = (signBit: number, first: number, last: number) => (bits(signBit) ? -1 : 1) * magnitude(first, last);

  const [type, qualifier, state] = [bits(1, 5), bits(6, 8), bits(97, 98)];
  if (type > 10) return undefined;
  const report: Omit<Report, 'time'> = {
    id: addressId(bits(9, 32), qualifier === ADSB_ICAO || qualifier === TISB_ICAO),
    kind: 'aircraft',
    onGround: state === ON_GROUND,
    altitude: known((magnitude(81, 92) * 25 - 1000) * FOOT),
  };
  const [lat, lon] = [bits(33, 55), bits(56, 79)].map((angle) => (angle * 360) / 2 ** 24);
  if (lat || lon || bits(93, 96)) [report.lat, report.lon] = [lat > 90 ? lat - 180 : lat, lon > 180 ? lon - 360 : lon];

  if (state === ON_GROUND) {
    report.speed = known(magnitude(101, 110) * KNOT);
    // The angle is a track, a magnetic heading or a true heading.
    const field = ([undefined, 'course', undefined, 'heading'] as const)[bits(111, 112)];
    if (field) report[field] = (bits(113, 121) * 360) / 512;
  } else if (state < ON_GROUND) {
    const [north, east] = [signed(100, 101, 110), signed(111, 112, 121)];
    report.speed = known(Math.hypot(north, east) * (state === SUPERSONIC ? 4 : 1) * KNOT);
    if (report.speed) report.course = compassDegrees(Math.atan2(east, north) / RADIANS);
    report.verticalRate = known(signed(123, 124, 132) * 64 * FOOT_PER_MINUTE + 0);
  }

  if ((type === 1 || type === 3) && hex.length > 36) {
    const words = [137, 153, 169].map((first) => bits(first, first + 15));
    const [category, ...digits] = words.flatMap((word) => [1600, 40, 1].map((unit) => Math.floor(word / unit) % 40));
    // The same eight characters hold the callsign and the squawk in turn.
    report[bits(215) ? 'name' : 'squawk'] =
      digits
        .map((digit) => BASE_40[digit])
        .join('')
        .trim() || undefined;
    if (category % 8 > 0 && category < 32) report.category = 'ABCD'[category >> 3] + String(category % 8);
    report.emergency = EMERGENCIES[bits(185, 187)];
  }
  return report;
}

function readDecoded(message: JsonObject): Report {
  const number = (value: unknown, unit = 1) => known(jsonNumber(value) * unit);
  const { lat, lon } = jsonObject(message.position);
  const address = /^[\da-f]{6}$/i.exec(cellText(message.address))?.[0];
  const isIcao = /^(adsb|tisb)_icao$/.test(jsonString(message.address_qualifier) ?? '');
  return {
    id: address ? addressId(parseInt(address, 16), isIcao) : '',
    time: fromEpoch(jsonNumber(jsonObject(message.metadata).received_at)),
    lat: number(lat),
    lon: number(lon),
    kind: 'aircraft',
    name: jsonString(message.callsign),
    squawk: jsonString(message.flightplan_id),
    category: jsonString(message.emitter_category),
    emergency: jsonString(message.emergency)?.replace('medical', 'lifeguard'),
    onGround: message.airground_state === undefined ? undefined : message.airground_state === 'ground',
    altitude: number(message.pressure_altitude ?? message.geometric_altitude, FOOT),
    selectedAltitude: number(message.selected_altitude_mcp ?? message.selected_altitude_fms, FOOT),
    verticalRate: number(message.vertical_velocity_barometric ?? message.vertical_velocity_geometric, FOOT_PER_MINUTE),
    speed: number(message.ground_speed, KNOT),
    course: number(message.true_track),
    heading: number(message.true_heading),
  };
}

const known = (value: number) => (Number.isNaN(value) ? undefined : value);
