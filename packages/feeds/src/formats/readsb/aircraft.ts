import { FOOT, FOOT_PER_MINUTE, KNOT, type Report } from '@datablock/core';
import { numberOf, stringOf, type JsonObject } from '../../input/json.ts';

/** An entry has the keys of readsb's README-json.md or of older dump1090. Its `lastPosition` is stale, and ignored. */
export function readAircraft(entry: JsonObject, now: number): Report {
  const positioned = (entry.lat ?? entry.lon ?? null) !== null && entry.validposition !== 0;
  const age = numberOf(positioned ? (entry.seen_pos ?? entry.seen) : entry.seen) || 0;
  const level = entry.alt_baro ?? entry.altitude;
  const onGround = level === 'ground';
  return {
    id: stringOf(entry.hex)?.toLowerCase() ?? '',
    time: Math.round((now - age) * 1000) / 1000,
    lat: positioned ? numberOf(entry.lat) : undefined,
    lon: positioned ? numberOf(entry.lon) : undefined,
    kind: 'aircraft',
    name: stringOf(entry.flight)?.replaceAll('@', ''),
    registration: stringOf(entry.r),
    type: stringOf(entry.t),
    category: stringOf(entry.category),
    squawk: stringOf(entry.squawk),
    emergency: stringOf(entry.emergency),
    onGround: onGround || (Number.isFinite(numberOf(level)) ? false : undefined),
    altitude: numberOf(level ?? entry.alt_geom) * FOOT,
    selectedAltitude: numberOf(entry.nav_altitude_mcp ?? entry.nav_altitude_fms) * FOOT,
    verticalRate: numberOf(entry.baro_rate ?? entry.geom_rate ?? entry.vert_rate) * FOOT_PER_MINUTE,
    speed: numberOf(entry.gs ?? entry.speed ?? entry.gscp) * KNOT,
    course: entry.validtrack === 0 ? undefined : numberOf(entry.track),
    heading: numberOf(entry.true_heading),
  };
}
