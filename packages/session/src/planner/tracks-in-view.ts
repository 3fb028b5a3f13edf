import {
  ageAt,
  canAlert,
  type Clock,
  emergencyOf,
  type Filter,
  GRACE_S,
  hashOf,
  limitsOf,
  longestReach,
  matcherOf,
  metresPerUnit,
  positionAt,
  type Settings,
  STEP_S,
  toLonLat,
  type Track,
  type TracksInView,
  type Traffic,
  trafficTime,
  Viewport,
} from '@datablock/core';

/** A plan reaches this far beyond the screen, so that a pan finds labels in place. */
export const MARGIN_PX = 200;
/** A view gets at most this many targets. */
const MAX_TARGETS = 12_000;
/** A view gets at most this many emergencies from outside it. */
const MAX_FAR_EMERGENCIES = 50;
/** At most this many targets beyond the plan are probed for conflicts, the nearest first. */
const MAX_SURROUNDING = 4000;

export function passesFilter(track: Track, filter: Filter, time: number): boolean {
  const { identity, motion, oldAt, coastsAt } = track;
  const { where } = filter;
  if (where && !matcherOf(where)(identity, { ...motion, coasting: time >= coastsAt, age: ageAt(track, time) }))
    return false;
  if (filter.hiddenKinds.includes(identity.kind) || (filter.hideOld && time > oldAt)) return false;
  if (identity.kind !== 'aircraft') return true;
  if (filter.hideGround && motion.onGround) return false;
  const { minAltitude, maxAltitude } = filter;
  if (minAltitude === undefined && maxAltitude === undefined) return true;
  const altitude = motion.onGround ? 0 : motion.altitude;
  return altitude !== undefined && altitude >= (minAltitude ?? -Infinity) && altitude <= (maxAltitude ?? Infinity);
}

/** Returns where a view is at a traffic time, and the area that holds its plan and, if asked, its surroundings. */
export function reachOfView(traffic: Traffic, settings: Settings, time: number, surroundings: boolean) {
  const viewport = new Viewport({ ...settings.view, ...followedCenter(traffic, settings, time) });
  const [halfWidth, halfHeight] = [settings.view.width / 2, settings.view.height / 2];
  // A view that turns may soon show anything in the circle through its corners.
  const radius = settings.headingUp || settings.view.bearing !== 0 ? Math.hypot(halfWidth, halfHeight) : 0;
  const [x, y] = viewport.center;
  // A pixel spans the fewest metres at the view's poleward edge.
  const poleward = Math.min(Math.abs(y - 0.5) + Math.hypot(halfWidth, halfHeight) / viewport.scale, 0.5);
  const metresPerPx = metresPerUnit(0.5 + poleward) / viewport.scale;
  const probedPx = surroundings ? longestReach(settings.alertLimits) / metresPerPx : 0;
  const reach = (half: number) => ((radius || half) + Math.max(MARGIN_PX, probedPx)) / viewport.scale;
  const area = { x, y, halfWidth: reach(halfWidth), halfHeight: reach(halfHeight) };
  return { viewport, radius, metresPerPx, probedPx, area };
}

/**
 * The selected target, the followed one and emergencies come first, wherever they are and whatever the filter.
 * With `surroundings`, so is the traffic beyond the plan that alerts have to reckon with.
 */
export function tracksInView(
  traffic: Traffic,
  settings: Settings,
  clock: Clock,
  now: number,
  surroundings = false,
): TracksInView {
  const time = trafficTime(clock, now);
  const { viewport, radius, metresPerPx, probedPx, area } = reachOfView(traffic, settings, time, surroundings);
  const [halfWidth, halfHeight] = [settings.view.width / 2, settings.view.height / 2];
  const pxPerVelocity = viewport.scale * clock.speed * (STEP_S + GRACE_S);

  const chosen = [...new Set([settings.selected, settings.follow])].filter((id) => id !== undefined);
  const wanted = chosen.flatMap((id) => traffic.track(id) ?? []);
  const inView: Track[] = [];
  const nearby: Track[] = [];
  const outside: Outsider[] = [];
  const emergencies = { inView: [] as Track[], near: [] as Track[], far: [] as Track[] };
  let filtered = 0;
  for (const track of traffic.tracks(area)) {
    if (chosen.includes(track.identity.id)) continue;
    const isEmergency = emergencyOf(track.identity) !== undefined;
    const world = positionAt(track, time);
    const screen = viewport.toScreen(world[0], world[1]);
    const dx = Math.abs(screen[0] - halfWidth);
    const dy = Math.abs(screen[1] - halfHeight);
    const margin = MARGIN_PX + (Math.abs(track.vx) + Math.abs(track.vy)) * pxPerVelocity;
    if (radius ? dx * dx + dy * dy > (radius + margin) ** 2 : dx > halfWidth + margin || dy > halfHeight + margin) {
      const gap = Math.max(dx - halfWidth, dy - halfHeight);
      if (isEmergency) emergencies.far.push(track);
      else if (gap < probedPx && canAlert(track) && passesFilter(track, settings.filter, time))
        outside.push({ track, gap: gap * metresPerPx });
      continue;
    }
    const isInView = dx <= halfWidth && dy <= halfHeight && (!track.future || track.time <= time);
    if (isEmergency) (isInView ? emergencies.inView : emergencies.near).push(track);
    else if (passesFilter(track, settings.filter, time)) (isInView ? inView : nearby).push(track);
    else if (isInView) filtered++;
  }
  const urgent = withEmergencies(wanted, emergencies, traffic);
  const tracks = urgent.tracks.concat(sample(inView, MAX_TARGETS - urgent.tracks.length));
  const omitted = urgent.omittedInView + urgent.tracks.length + inView.length - tracks.length;
  return {
    tracks: tracks.concat(sample(nearby, MAX_TARGETS - tracks.length)),
    surrounding: outside.length > 0 ? withinReach(outside, tracks, settings) : undefined,
    filtered,
    omitted,
    omittedEmergencies: urgent.omitted,
  };
}

/** Adds the emergencies in view up to the cap, and a few from outside: first those around the view, then the oldest. */
function withEmergencies(wanted: Track[], found: Record<'inView' | 'near' | 'far', Track[]>, traffic: Traffic) {
  const inView = sample(found.inView, MAX_TARGETS - MAX_FAR_EMERGENCIES - wanted.length);
  const known = [...wanted.filter(({ identity }) => emergencyOf(identity)), ...found.inView];
  const outside = new Set(found.near.concat(found.far).slice(0, MAX_FAR_EMERGENCIES));
  const { tracks: anywhere = [], count = known.length + found.near.length + found.far.length } =
    traffic.emergencies?.(known.length + MAX_FAR_EMERGENCIES) ?? {};
  const skipped = new Set(known);
  for (const track of anywhere) if (outside.size < MAX_FAR_EMERGENCIES && !skipped.has(track)) outside.add(track);
  const omittedInView = found.inView.length - inView.length;
  const omitted = count - known.length - outside.size + omittedInView;
  return { tracks: [...wanted, ...inView, ...outside], omittedInView, omitted };
}

/** An outsider is at least `gap` metres from the view. */
type Outsider = { track: Track; gap: number };

const speedOf = ({ vx, vy, y }: Track) => Math.sqrt(vx * vx + vy * vy) * metresPerUnit(y);

/** Keeps the outsiders that could meet the fastest target of their kind in view, if the two flew at each other. */
function withinReach(outside: Outsider[], inView: Track[], { alertLimits }: Settings): Track[] {
  const fastest = new Map<string, number>();
  for (const track of inView)
    if (canAlert(track))
      fastest.set(track.identity.kind, Math.max(fastest.get(track.identity.kind) ?? 0, speedOf(track)));
  const reaching = outside.filter(({ track, gap }) => {
    const speed = fastest.get(track.identity.kind);
    const { range, lookAhead } = limitsOf(track.identity.kind, alertLimits);
    return speed !== undefined && lookAhead > 0 && gap <= range + (speed + speedOf(track)) * lookAhead;
  });
  if (reaching.length > MAX_SURROUNDING) reaching.sort((a, b) => a.gap - b.gap).length = MAX_SURROUNDING;
  return reaching.map(({ track }) => track);
}

function followedCenter(
  traffic: Traffic,
  { follow }: Settings,
  time: number,
): { lon: number; lat: number } | undefined {
  const track = follow === undefined ? undefined : traffic.track(follow);
  if (!track) return undefined;
  const [lon, lat] = toLonLat(...positionAt(track, time));
  return { lon, lat };
}

/** Picks at most `limit` tracks by a hash of their ids, so that each step picks the same ones. */
function sample(tracks: Track[], limit: number): Track[] {
  if (tracks.length <= limit) return tracks;
  if (limit <= 0) return [];
  const hashes = Uint32Array.from(tracks, ({ identity }) => hashOf(identity.id));
  const bound = hashes.toSorted()[limit];
  return tracks.filter((_, i) => hashes[i] < bound);
}
