import { toLonLat, type Traffic, trimmedBounds } from '@datablock/core';
import type { Status } from '@datablock/proto';
import type { SessionContext } from './context.ts';
import type { Player } from './playback/player.ts';

type Census = Pick<Status, 'targets' | 'bounds' | 'simulated'>;

/** A census visits every target, so the viewers of one traffic share it for this long. */
const CENSUS_S = 2;
/** Enough targets to tell where the traffic is. */
const BOUNDS_SAMPLE = 5000;
const censuses = new WeakMap<Traffic, { taken: number; census: Census }>();

function censusOf(traffic: Traffic, time: number, now: number): Census {
  const last = censuses.get(traffic);
  if (last && last.census.targets > 0 && Math.abs(now - last.taken) < CENSUS_S) return last.census;
  const tracks = [...traffic.tracks()].filter((track) => track.time <= time);
  const stride = Math.ceil(tracks.length / BOUNDS_SAMPLE);
  const census = {
    targets: tracks.length,
    bounds: trimmedBounds(tracks.filter((_, i) => i % stride === 0).map(({ x, y }) => toLonLat(x, y))) ?? [],
    simulated: tracks.some(({ identity }) => identity.simulated),
  };
  censuses.set(traffic, { taken: now, census });
  return census;
}

export function statusOf(stage: SessionContext, player: Player, playbackCount: number): Status {
  const now = stage.now();
  const { traffic, timeline } = player;
  // A replay also holds targets that are yet to appear.
  const census = censusOf(traffic, traffic === stage.live?.traffic ? Infinity : player.timeAt(now), now);
  return {
    ...census,
    // A view is fitted to the whole of a recording.
    bounds: (stage.live ? undefined : stage.history?.bounds) ?? census.bounds,
    sources: stage.live?.sources ?? [],
    notices: [...(stage.notices?.() ?? []), ...player.notices],
    timeline: timeline && { ...timeline, playbackCount },
  };
}

/** Changes only when a status has news that should not wait. */
export const gistOf = ({ sources, bounds, simulated, notices, timeline }: Status) =>
  JSON.stringify([
    sources.map(({ state, problem }) => [state, problem]),
    bounds.length,
    simulated,
    notices,
    timeline?.live,
    timeline?.loop,
  ]);
