import { toLonLat, type Traffic, trimmedBounds } from '@datablock/core';
import type { Status } from '@datablock/proto';
import type { SessionContext } from './context.ts';
import type { Player } from './playback/player.ts';

type TrafficStats = Pick<Status, 'targets' | 'bounds' | 'simulated'>;

/** Counting visits every target, so the viewers of the same traffic share the result for this many seconds. */
const STATS_MAX_AGE_S = 2;
/** The bounds are estimated from a sample of at most this many targets. */
const BOUNDS_SAMPLE = 5000;
const statsCache = new WeakMap<Traffic, { countedAt: number; stats: TrafficStats }>();

function trafficStats(traffic: Traffic, time: number, now: number): TrafficStats {
  const last = statsCache.get(traffic);
  if (last && last.stats.targets > 0 && Math.abs(now - last.countedAt) < STATS_MAX_AGE_S) return last.stats;
  const tracks = [...traffic.tracks()].filter((track) => track.time <= time);
  const stride = Math.ceil(tracks.length / BOUNDS_SAMPLE);
  const stats = {
    targets: tracks.length,
    bounds: trimmedBounds(tracks.filter((_, i) => i % stride === 0).map(({ x, y }) => toLonLat(x, y))) ?? [],
    simulated: tracks.some(({ identity }) => identity.simulated),
  };
  statsCache.set(traffic, { countedAt: now, stats });
  return stats;
}

export function statusOf(context: SessionContext, player: Player, playbackCount: number): Status {
  const now = context.now();
  const { traffic, timeline } = player;
  // A replay also holds targets that are yet to appear, which must not be counted.
  const stats = trafficStats(traffic, traffic === context.live?.traffic ? Infinity : player.timeAt(now), now);
  return {
    ...stats,
    // Without live traffic, the bounds are those of the whole recording, so that the page fits its view to all of it.
    bounds: (context.live ? undefined : context.history?.bounds) ?? stats.bounds,
    sources: context.live?.sources ?? [],
    notices: [...(context.notices?.() ?? []), ...player.notices],
    timeline: timeline && { ...timeline, playbackCount },
  };
}

/** This change key differs between two statuses only when the new one should be sent at once. */
export const changeKey = ({ sources, bounds, simulated, notices, timeline }: Status) =>
  JSON.stringify([
    sources.map(({ state, problem }) => [state, problem]),
    bounds.length,
    simulated,
    notices,
    timeline?.live,
    timeline?.loop,
    timeline?.gaps,
  ]);
