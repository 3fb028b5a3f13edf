import {
  ALTITUDE_UNITS,
  DETAILS,
  KINDS,
  MAX_ZOOM,
  MODES,
  OWN_WATCH_LIMITS,
  SPEED_UNITS,
  SYMBOL_RULES,
} from '@datablock/core';
import { labelRulesSchema, whereSchema } from '@datablock/core/profile-schema';
import { type ClientMessage, decodeClientMessage } from '@datablock/proto';
import * as z from 'zod';
import { SERVER_LIMITS } from '../limits.ts';

// z.number() refuses NaN and the infinities.
const between = (low: number, high: number) => z.number().min(low).max(high);
const text = z.string().max(SERVER_LIMITS.textLength);
const offset = between(-SERVER_LIMITS.viewPx, SERVER_LIMITS.viewPx);
const length = between(0, SERVER_LIMITS.viewPx);
const range = between(0, SERVER_LIMITS.alertRange);
const lookAhead = between(0, SERVER_LIMITS.alertLookAhead);
/** The profile's own errors quote what they refuse, so they are replaced by one that does not. */
const quietly = <Value>(schema: z.ZodType<Value>, message: string) =>
  z.custom<Value>((value) => schema.safeParse(value).success, message);

const settings = z.object({
  view: z.object({
    lon: between(-360, 360),
    lat: between(-90, 90),
    zoom: between(0, MAX_ZOOM),
    bearing: between(-360, 360),
    width: length,
    height: length,
  }),
  follow: text.optional(),
  headingUp: z.boolean(),
  mode: z.enum(MODES),
  maxLabels: between(0, SERVER_LIMITS.labels).optional(),
  symbols: z.enum(SYMBOL_RULES),
  leader: between(...SERVER_LIMITS.leaderPx),
  declutterLeader: between(...SERVER_LIMITS.leaderPx).optional(),
  shortLabels: z.boolean().optional(),
  style: z.object({
    detail: z.enum(DETAILS),
    textSize: between(1, SERVER_LIMITS.textPx),
    altitudeUnit: z.enum(ALTITUDE_UNITS),
    speedUnit: z.enum(SPEED_UNITS),
    vehicleSpeedUnit: z.enum(SPEED_UNITS).optional(),
    rules: quietly(labelRulesSchema, 'expected label rules, as in a profile').optional(),
  }),
  filter: z.object({
    hiddenKinds: z.array(z.enum(KINDS)).max(KINDS.length),
    minAltitude: z.number().optional(),
    maxAltitude: z.number().optional(),
    hideGround: z.boolean(),
    hideOld: z.boolean().optional(),
    where: quietly(whereSchema, 'expected tests of fields, as in a profile').optional(),
  }),
  selected: text.optional(),
  pins: z.array(z.object({ id: text, x: offset, y: offset })).max(SERVER_LIMITS.pins),
  covered: z.array(z.object({ left: offset, top: offset, w: length, h: length })).max(SERVER_LIMITS.panels),
  alertLimits: z.object({ lateral: range, vertical: range, lookAhead, vesselRange: range, vesselLookAhead: lookAhead }),
  cautions: z.boolean().optional(),
});

const playback = z.object({
  live: z.boolean(),
  time: z.number().optional(),
  speed: between(0, SERVER_LIMITS.speed),
  loop: z.object({ from: z.number(), to: z.number() }).optional(),
});

const zone = z.object({
  name: z.string().min(1).max(OWN_WATCH_LIMITS.zoneName),
  corners: z
    .array(z.object({ lon: between(-180, 180), lat: between(-90, 90) }))
    .min(3)
    .max(OWN_WATCH_LIMITS.corners),
});

const watch = z.object({
  targets: z.array(text).max(OWN_WATCH_LIMITS.targets),
  zones: z.array(zone).max(OWN_WATCH_LIMITS.zones),
});

const clientMessage = z
  .object({
    settings,
    playback,
    watch,
    ping: z.object({ sent: z.number() }),
    trails: z.object({ ids: z.array(text).max(SERVER_LIMITS.trails), since: z.number().optional() }),
    wholeTracks: z.object({ id: text.optional() }),
    search: z.object({ text }),
    reports: z.object({
      tag: z.number(),
      from: z.number(),
      to: z.number(),
      skip: z.number(),
      ids: z.array(text).max(SERVER_LIMITS.trails),
      bounds: z.array(between(-180, 180)).refine(({ length }) => length === 0 || length === 4, 'expected none or four'),
    }),
  })
  .partial()
  .refine((message) => Object.keys(message).length === 1, 'expected exactly one request');

/** An invalid message throws an error that names the field at fault, and quotes nothing of the message. */
export function readClientMessage(bytes: Uint8Array): ClientMessage {
  let decoded;
  try {
    decoded = decodeClientMessage(bytes);
  } catch {
    throw new Error('message: not a ClientMessage in protobuf');
  }
  const { data, error } = clientMessage.safeParse(decoded);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new Error(`${path.join('.') || 'message'}: ${message}`);
}
