import {
  emergencyOf,
  isFix,
  isLookedUp,
  LiveTraffic,
  type Report,
  toLonLat,
  toWorld,
  type View,
  Viewport,
  wrap,
} from '@datablock/core';
import { passesFilter } from '@datablock/session';
import { isFiltering } from '../store/filter.ts';
import type { UserSettings } from '../store/types.ts';

/** Returns the west, south, east and north limits of a view, in the wire's order. */
export function boundsOf(view: View): number[] {
  const projection = new Viewport(view);
  const corners = [0, view.width].flatMap((x) => [0, view.height].map((y) => projection.toWorld(x, y)));
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [left, top, right, bottom] = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const [[west, south], [east, north]] = [toLonLat(left, bottom), toLonLat(right, top)];
  const isAllRound = right - left >= 1;
  return [
    isAllRound ? -180 : wrap(west, 360),
    bottom >= 1 ? -90 : south,
    isAllRound ? 180 : wrap(east, 360),
    top <= 0 ? 90 : north,
  ];
}

/**
 * Makes a test of whether the map would have shown a report. Reports must come in time order, and are tracked, because
 * one alone may lack a field that the filter needs. Reports without a position pass, since they carry names.
 */
export function visibleIn(view: View, settings: UserSettings): (report: Report) => boolean {
  const { selected, follow } = settings;
  // Only the server has the tables, so a test of a looked-up field would fail here for every report.
  const tests = Object.entries(settings.filter.where ?? {}).filter(([field]) => !isLookedUp(field));
  const filter = { ...settings.filter, where: tests.length > 0 ? Object.fromEntries(tests) : undefined };
  const projection = new Viewport(view);
  const traffic = isFiltering(filter) ? new LiveTraffic() : undefined;
  return (report) => {
    traffic?.add([report], report.time);
    if (!isFix(report)) return true;
    const [x, y] = projection.toScreen(...toWorld(report.lon, report.lat));
    if (x < 0 || x > view.width || y < 0 || y > view.height) return false;
    if (!traffic || report.id === selected || report.id === follow) return true;
    const track = traffic.track(report.id);
    return (
      track !== undefined && (emergencyOf(track.identity) !== undefined || passesFilter(track, filter, report.time))
    );
  };
}
