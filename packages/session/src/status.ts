import { LiveTraffic, toLonLat, type Track, type Traffic, trimmedBounds } from '@datablock/core';
import type { Status } from '@datablock/proto';
import type { SessionContext } from './context.ts';
import type { Player } from './playback/player.ts';
import { isRemote, type TrafficStats } from './playback/queries.ts';
import { redactStatus } from './redact.ts';

/** Counting visits every target, so the viewers of the same traffic share the result for this many seconds. */
const STATS_MAX_AGE_S = 2;
/** All but the count is estimated from a sample of at most this many targets. */
const BOUNDS_SAMPLE = 5000;
/** A lone target's bounds reach this many seconds behind and ahead, or it would at once leave a view that fits them. */
const LONE_REACH_S = 120;
const statsCache = new WeakMap<Traffic, { countedAt: number; stats: TrafficStats }>();

function sampleOf(traffic: Traffic, time: number): { targets: number; sample: Track[] } {
  if (traffic instanceof LiveTraffic) return { targets: traffic.size, sample: traffic.sample(BOUNDS_SAMPLE) };
  // A replay also holds targets that are yet to appear, which must not be counted.
  const tracks = [...traffic.tracks()].filter((track) => track.time <= time);
  const stride = Math.ceil(tracks.length / BOUNDS_SAMPLE);
  return { targets: tracks.length, sample: tracks.filter((_, i) => i % stride === 0) };
}

export function trafficStats(traffic: Traffic, time: number, now: number): TrafficStats {
  const last = statsCache.get(traffic);
  if (last && last.stats.targets > 0 && Math.abs(now - last.countedAt) < STATS_MAX_AGE_S) return last.stats;
  const { targets, sample } = sampleOf(traffic, time);
  const places =
    targets === 1
      ? [-LONE_REACH_S, LONE_REACH_S].map((s) =>
          toLonLat(sample[0].x + s * sample[0].vx, sample[0].y + s * sample[0].vy),
        )
      : sample.map(({ x, y }) => toLonLat(x, y));
  const stats = {
    targets,
    bounds: trimmedBounds(places) ?? [],
    simulated: sample.some(({ identity }) => identity.simulated),
  };
  statsCache.set(traffic, { countedAt: now, stats });
  return stats;
}

export function statusOf(
  context: SessionContext,
  player: Player,
  playbackCount: number,
  heard: Status['heardFrom'],
): Status {
  const now = context.now();
  const { traffic, timeline } = player;
  const stats = isRemote(traffic) ? traffic.stats : trafficStats(traffic, player.timeAt(now), now);
  const status = {
    ...stats,
    // Without live traffic, the bounds are those of the whole recording, so that the page fits its view to all of it.
    bounds: (context.live ? undefined : context.history?.bounds) ?? stats.bounds,
    sources: context.live?.sources ?? [],
    heardFrom: heard,
    notices: [...(context.notices?.() ?? []), ...player.notices],
    timeline: timeline && { ...timeline, playbackCount },
  };
  return context.isStranger ? redactStatus(status) : status;
}

export async function heardFrom({ traffic, settings }: Player): Promise<Status['heardFrom']> {
  const id = settings?.selected;
  if (id === undefined || !traffic.sourcesOf) return undefined;
  return { id, sources: await traffic.sourcesOf(id) };
}

/** This change key differs between two statuses only when the new one should be sent at once. */
export const changeKey = ({ sources, bounds, simulated, notices, timeline, heardFrom }: Status) =>
  JSON.stringify([
    sources.map(({ state, problem }) => [state, problem]),
    bounds.length,
    simulated,
    notices,
    heardFrom?.id,
    heardFrom?.sources.length,
    timeline?.live,
    timeline?.loop,
    timeline?.gaps,
  ]);
