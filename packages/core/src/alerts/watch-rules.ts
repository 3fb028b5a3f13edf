/** Watch rules come from a profile, or from what one viewer has chosen to watch. */
import type { FeatureCollection } from 'geojson';
import type { LonLat } from '../geometry/mercator.ts';
import { RADIUS_UNITS } from '../profile/choices.ts';
import type { Profile } from '../profile/schema.ts';
import { type Matcher, matcherOf } from '../profile/when.ts';
import type { WatchRule } from './watcher.ts';
import { type PolygonRings, Zone } from './zone.ts';

/** A rule with no `for` dwells this many seconds, and a viewer's zone this many. */
const [USUAL_DWELL_S, OWN_ZONE_DWELL_S] = [5, 2];

export function rulesOfProfile(profile: Profile, layers: { name: string; features: FeatureCollection }[]): WatchRule[] {
  const zones = new Map<string, Zone>();
  function zoneOf({ inside, within, margin }: Profile['watch'][number]) {
    if (within) return Zone.circle(within.center, within.radius * RADIUS_UNITS[within.unit ?? 'm'], margin);
    if (inside === undefined) return undefined;
    // Many rules may share a large layer.
    const key = JSON.stringify([inside, margin]);
    const zone = zones.get(key) ?? new Zone(polygonsIn(layers.find(({ name }) => name === inside)?.features), margin);
    zones.set(key, zone);
    return zone;
  }
  return profile.watch.map((rule) => ({
    name: rule.name,
    matches: rule.when && matcherOf(rule.when),
    zone: zoneOf(rule),
    ahead: rule.ahead ?? 0,
    dwell: rule.for ?? USUAL_DWELL_S,
  }));
}

const polygonsIn = (collection: FeatureCollection | undefined): PolygonRings[] =>
  (collection?.features ?? []).flatMap(({ geometry }) =>
    geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.type === 'MultiPolygon' ? geometry.coordinates : [],
  );

export interface OwnZone {
  name: string;
  corners: { lon: number; lat: number }[];
}

/** A viewer watches the targets that have any of these texts as their id, name or registration, and these zones. */
export interface OwnWatch {
  targets: string[];
  zones: OwnZone[];
}

/** The largest request within these limits still fits in one message. */
export const OWN_WATCH_LIMITS = { targets: 50, zones: 20, corners: 40, zoneName: 32 };

/** The rule for a viewer's watched targets has this name, which no zone can have. */
export const WATCHED_TARGETS = '';

export function rulesOfViewer({ targets, zones }: OwnWatch): WatchRule[] {
  const names = new Set(targets.flatMap((text) => [text, text.toUpperCase(), text.toLowerCase()]));
  const matches: Matcher = ({ id, name = id, registration = id }) =>
    names.has(id) || names.has(name) || names.has(registration);
  const ofZones = zones.map(({ name, corners }) => {
    const zone = new Zone([[corners.map(({ lon, lat }): LonLat => [lon, lat])]]);
    return { name, zone, ahead: 0, dwell: OWN_ZONE_DWELL_S };
  });
  return targets.length > 0 ? [{ name: WATCHED_TARGETS, matches, names, ahead: 0, dwell: 0 }, ...ofZones] : ofZones;
}
