import { compassDegrees, FOOT, FOOT_PER_MINUTE, KNOT, RADIANS, type Report } from '@datablock/core';
import { EMERGENCIES, readCallsign } from '../radio/aviation.ts';
import { crcRemainder, decodeAltitudeFeet, decodeIdentityCode, decodeMovementKnots } from './codes.ts';
import type { Cpr } from './cpr.ts';

/** This bit is added to an address that ICAO did not assign, which keeps the two address spaces apart. */
export const NOT_ICAO = 1 << 24;
/** The ME field of an extended squitter starts after this many bits. The standard numbers its bits from 1. */
const ME = 32;
const CPR_STEPS = 2 ** 17;

interface ModeSMessage {
  address: number;
  /** An address is verified if the CRC confirms it. Noise can look like an aircraft with an unverified address. */
  verified: boolean;
  cpr: Cpr | undefined;
  /** Some positions come with a GNSS height, in metres, in place of a barometric altitude. */
  gnssHeight?: number;
  fields: Omit<Report, 'id' | 'time'>;
}

/** A field may have up to 24 bits, which are numbered from 1 as in the standard. */
function bits(frame: Uint8Array, first: number, last: number): number {
  let value = 0;
  for (let i = (first - 1) >> 3; i <= (last - 1) >> 3; i++) value = (value << 8) | frame[i];
  return (value >>> (-last & 7)) & ((2 << (last - first)) - 1);
}

const me = (frame: Uint8Array, first: number, last = first) => bits(frame, ME + first, ME + last);
const scale = (value: number | undefined, unit: number) => (value === undefined ? undefined : value * unit);

/** A frame of 7 or 14 bytes gives a message or an error text. A downlink format that we do not use gives undefined. */
export function decodeModeS(frame: Uint8Array): ModeSMessage | string | undefined {
  const format = frame[0] >> 3;
  if (frame.length !== (format < 16 ? 7 : 14)) return 'a Mode S frame has the wrong length';
  const remainder = crcRemainder(frame);
  const message: ModeSMessage = { address: remainder, verified: false, cpr: undefined, fields: {} };
  const { fields } = message;

  if (format === 11 || format === 17 || format === 18) {
    // An all-call reply overlays the interrogator's code on the last seven parity bits, so those cannot be checked.
    if (remainder >> (format === 11 ? 7 : 0)) return 'a Mode S frame fails its checksum';
    message.address = bits(frame, 9, 32);
    message.verified = remainder === 0;
    return format === 11 ? message : readSquitter(frame, message);
  }
  if (format === 0 || format === 4 || format === 16 || format === 20) {
    fields.altitude = scale(decodeAltitudeFeet(bits(frame, 20, 32)), FOOT);
  } else if (format === 5 || format === 21) fields.squawk = decodeIdentityCode(bits(frame, 20, 32));
  else return undefined;
  // Comm-B register 2,0 holds the callsign, and starts with its own number.
  if (format >= 20 && frame[4] === 0x20) fields.name = readCallsign(frame, 5);
  return message;
}

function readSquitter(frame: Uint8Array, message: ModeSMessage): ModeSMessage | undefined {
  const control = frame[0] >> 3 === 18 ? frame[0] & 7 : 0;
  if (control === 3 || control === 4 || control === 7) return undefined;
  const { fields } = message;
  const type = me(frame, 1, 5);
  const subtype = me(frame, 6, 8);
  /** A TIS-B or ADS-R message sets its IMF bit if its address is not ICAO's. The bit's place depends on the type. */
  let imfBit = 0;

  if (type >= 1 && type <= 4) {
    fields.name = readCallsign(frame, 5);
    if (subtype > 0) fields.category = 'DCBA'[type - 1] + subtype;
  } else if (type >= 5 && type <= 8) {
    fields.onGround = true;
    fields.speed = scale(decodeMovementKnots(me(frame, 6, 12)), KNOT);
    if (me(frame, 13)) fields.course = (me(frame, 14, 20) * 360) / 128;
    message.cpr = readCpr(frame, true);
    imfBit = 21;
  } else if (type === 19) {
    readVelocity(frame, subtype, fields);
    imfBit = 9;
  } else if (type >= 9 && type <= 22) {
    fields.onGround = false;
    // Types 20 to 22 code their height like an altitude, as readsb and dump1090 read it.
    const height = scale(decodeAltitudeFeet((me(frame, 9, 14) << 7) | me(frame, 15, 20)), FOOT);
    if (type <= 18) fields.altitude = height;
    else message.gnssHeight = height;
    message.cpr = readCpr(frame, false);
    imfBit = 8;
  } else if (type === 28 && subtype === 1) {
    fields.emergency = EMERGENCIES[me(frame, 9, 11)];
    if (me(frame, 12, 24)) fields.squawk = decodeIdentityCode(me(frame, 12, 24));
    imfBit = 56;
  } else if (type === 29 && subtype >> 1 === 1) {
    // The selected altitude comes in steps of 32 ft, but pilots set it in hundreds.
    if (me(frame, 10, 20)) fields.selectedAltitude = Math.round((me(frame, 10, 20) - 1) * 0.32) * 100 * FOOT;
    imfBit = 51;
  }
  const relayed = control === 2 || control === 6;
  if (control === 1 || control === 5 || (relayed && imfBit > 0 && me(frame, imfBit))) message.address += NOT_ICAO;
  return message;
}

function readCpr(frame: Uint8Array, surface: boolean): Cpr | undefined {
  const [y, x] = [me(frame, 23, 39), me(frame, 40, 56)];
  // Some transponders send zeros while they have no position.
  if (x === 0 && y === 0) return undefined;
  return { surface, odd: me(frame, 22) === 1, x: x / CPR_STEPS, y: y / CPR_STEPS };
}

/** A velocity field is a sign bit and a magnitude plus one. A magnitude field of 0 means unknown. */
function signed(frame: Uint8Array, sign: number, last: number): number | undefined {
  const count = me(frame, sign + 1, last);
  return count === 0 ? undefined : me(frame, sign) ? 1 - count : count - 1;
}

function readVelocity(frame: Uint8Array, subtype: number, fields: ModeSMessage['fields']) {
  if (subtype < 1 || subtype > 4) return;
  fields.verticalRate = scale(signed(frame, 37, 46), 64 * FOOT_PER_MINUTE);
  if (subtype > 2) {
    // Subtypes 3 and 4 give an airspeed, which is left out because a report's speed is over the ground.
    if (me(frame, 14)) fields.heading = (me(frame, 15, 24) * 360) / 1024;
    return;
  }
  const [east, north] = [signed(frame, 14, 24), signed(frame, 25, 35)];
  if (east === undefined || north === undefined) return;
  fields.speed = Math.sqrt(east * east + north * north) * (subtype === 2 ? 4 : 1) * KNOT;
  if (fields.speed > 0) fields.course = compassDegrees(Math.atan2(east, north) / RADIANS);
}
