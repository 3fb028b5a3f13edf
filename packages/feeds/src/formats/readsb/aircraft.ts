import { FOOT, FOOT_PER_MINUTE, KNOT, type Report } from '@datablock/core';
import { jsonNumber, jsonString, type JsonObject } from '../../input/json.ts';

/** An entry has the keys of readsb's README-json.md or of older dump1090. Its `lastPosition` is stale, and ignored. */
export function readAircraft(entry: JsonObject, now: number): Report {
  const positioned = (entry.lat ?? entry.lon ?? null) !== null && entry.validposition !== 0;
  const age = jsonNumber(positioned ? (entry.seen_pos ?? entry.seen) : entry.seen) || 0;
  const level = entry.alt_baro ?? entry.altitude;
  const onGround = level === 'ground';
  return {
    id: jsonString(entry.hex)?.toLowerCase() ?? '',
    time: Math.round((now - age) * 1000) / 1000,
    lat: positioned ? jsonNumber(entry.lat) : undefined,
    lon: positioned ? jsonNumber(entry.lon) : undefined,
    kind: 'aircraft',
    name: jsonString(entry.flight)?.replaceAll('@', ''),
    registration: jsonString(entry.r),
    type: jsonString(entry.t),
    category: jsonString(entry.category),
    squawk: jsonString(entry.squawk),
    emergency: jsonString(entry.emergency),
    onGround: onGround || (Number.isFinite(jsonNumber(level)) ? false : undefined),
    altitude: jsonNumber(level ?? entry.alt_geom) * FOOT,
    selectedAltitude: jsonNumber(entry.nav_altitude_mcp ?? entry.nav_altitude_fms) * FOOT,
    verticalRate: jsonNumber(entry.baro_rate ?? entry.geom_rate ?? entry.vert_rate) * FOOT_PER_MINUTE,
    speed: jsonNumber(entry.gs ?? entry.speed ?? entry.gscp) * KNOT,
    course: entry.validtrack === 0 ? undefined : jsonNumber(entry.track),
    heading: jsonNumber(entry.true_heading),
  };
}
