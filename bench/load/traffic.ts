import { isFix, seededRandom, type View } from '@datablock/core';
import { now } from '../../apps/server/src/clock.ts';
import { loadScene } from '../kit/scenes.ts';
import type { Feed, LoadedServer } from './server.ts';

export const viewAt = (lon: number, lat: number, zoom: number): View => ({
  lon,
  lat,
  zoom,
  bearing: 0,
  width: 1920,
  height: 1080,
});

export const europe = await loadScene('europe');

/** Returns a view of the scene, a little off its centre. */
export function viewOfEurope(random: () => number): View {
  const { lon, lat, zoom } = europe.settings.view;
  return viewAt(lon + 4 * random() - 2, lat + 2 * random() - 1, zoom);
}

/** The scene's first minute is pushed at once, and the rest is returned as if it were live. */
export async function playEurope(server: LoadedServer): Promise<Feed> {
  const [shift, fixes] = [now() - europe.from - 60, europe.reports.filter(isFix).sort((a, b) => a.time - b.time)];
  let next = 0;
  const feed: Feed = (_, to) => {
    const reports: string[] = [];
    for (; next < fixes.length && fixes[next].time + shift <= to; next++)
      reports.push(JSON.stringify({ ...fixes[next], time: fixes[next].time + shift }));
    return reports;
  };
  for (let age = 60; age >= 0; age -= 10) await server.push(feed(0, now() - age));
  return feed;
}

/** The aircraft fly east or west at 220 m/s, are spread evenly over the world, and report in rotation. */
export function fleet(targets: number, reportsASecond: number): Feed {
  const [start, random] = [now(), seededRandom(8)];
  const aircraft = Array.from({ length: targets }, (_, i) => {
    const [lon, lat] = [340 * random() - 170, 120 * random() - 60];
    const motion = { altitude: 6000 + (i % 20) * 305, speed: 220, course: i % 2 ? 90 : 270 };
    const fixed = JSON.stringify({
      id: `f${i}`,
      name: `FLT${i}`,
      kind: 'aircraft',
      ...motion,
      lat: Number(lat.toFixed(6)),
    });
    return { fixed: fixed.slice(0, -1), lon, east: (i % 2 ? 220 : -220) / (111_320 * Math.cos((lat * Math.PI) / 180)) };
  });
  let turn = 0;
  return (from, to) => {
    const time = to.toFixed(3);
    return Array.from({ length: Math.round((to - from) * reportsASecond) }, () => {
      const { fixed, lon, east } = aircraft[turn++ % targets];
      return `${fixed},"time":${time},"lon":${Math.round(1e6 * (lon + east * (to - start))) / 1e6}}`;
    });
  };
}
