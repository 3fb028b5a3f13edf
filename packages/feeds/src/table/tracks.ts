import { type Kind, rangeAndBearing } from '@datablock/core';
import type { TableRow } from '../values/cells.ts';

/** No target of a kind goes faster than this, in m/s. One of unknown kind may be an aircraft. */
const MAX_SPEED_MPS: Record<Kind, number> = { aircraft: 700, vehicle: 120, vessel: 60 };
/** A position may be off by this much. */
const NOISE_M = 100;
/** A real target seldom turns right back between reports that are this close in time, and two under one id always do. */
const REVERSAL_S = 600;
const REVERSAL_DEGREES = 120;
/** Motion is measured over at least this time where it can be, since loggers repeat positions and round times. */
const MIN_STEP_S = 5;
const MAX_STEP_S = 300;

/** A row of the sample, placed by one choice of columns. */
export interface SamplePoint {
  row: TableRow;
  time: number;
  lat: number;
  lon: number;
}

/** Points are grouped by their ids, in time order. Those with no id, time or position are left out. */
export function tracksOf(points: SamplePoint[], ids?: string[]): SamplePoint[][] {
  const tracks = new Map<string, SamplePoint[]>();
  points.forEach((point, i) => {
    const id = ids?.[i] ?? '';
    if (!Number.isFinite(point.time) || !isPlace(point.lat, point.lon)) return;
    if (!tracks.get(id)?.push(point)) tracks.set(id, [point]);
  });
  return [...tracks.values()].map((track) => track.sort((a, b) => a.time - b.time));
}

/** Loggers write 0, 0 until they have a fix. */
export const isPlace = (lat: number, lon: number) =>
  Math.abs(lat) <= 90 && Math.abs(lon) <= 360 && (lat !== 0 || lon !== 0);

export const between = (a: SamplePoint, b: SamplePoint) => rangeAndBearing([a.lon, a.lat], [b.lon, b.lat]);

export const angleBetween = (a: number, b: number) => Math.abs(((((a - b) % 360) + 540) % 360) - 180);

/** This is the share of the tracks' steps that one target could not have made: they are too fast, or jump to and fro. */
export function jumpShare(tracks: SamplePoint[][], kind: Kind = 'aircraft'): number {
  const points = tracks.flat();
  const varies = (key: 'time' | 'lat' | 'lon') => points.some((point) => point[key] !== points[0][key]);
  const moves = varies('lat') || varies('lon');
  const resolution = !varies('time') ? 0 : points.every(({ time }) => time % 60 === 0) ? 60 : 1;
  let jumps = 0;
  for (const track of tracks) {
    let lastBearing = NaN;
    for (let i = 1; i < track.length; i++) {
      const seconds = track[i].time - track[i - 1].time;
      const { range, bearing } = between(track[i - 1], track[i]);
      const isLeg = range > NOISE_M && seconds <= REVERSAL_S;
      const tooFast = range > NOISE_M + MAX_SPEED_MPS[kind] * (seconds || resolution);
      // Where nothing moves, only a shared time shows that two rows are two targets.
      if (tooFast || (isLeg && angleBetween(bearing, lastBearing) > REVERSAL_DEGREES) || (!moves && !seconds)) jumps++;
      lastBearing = isLeg ? bearing : NaN;
    }
  }
  return jumps / Math.max(1, points.length - tracks.length);
}

/** Tracks are frozen if their targets are each in several places, and no time passes. */
export const areFrozen = (tracks: SamplePoint[][]) =>
  tracks.every((track) => track[0].time === track[track.length - 1].time) &&
  tracks.some((track) => new Set(track.map(({ lat, lon }) => lat + lon)).size > 3);

/** A step is a target's motion from an earlier row to this one, as their positions show it, in m/s and degrees. */
export interface TrackStep {
  row: TableRow;
  before: TableRow;
  seconds: number;
  speed: number;
  bearing: number;
}

export function stepsOf(tracks: SamplePoint[][]): TrackStep[] {
  const steps: TrackStep[] = [];
  for (const track of tracks) {
    let from = 0;
    for (const point of track) {
      while (track[from + 1]?.time <= point.time - MIN_STEP_S) from++;
      const seconds = point.time - track[from].time;
      if (seconds === 0 || seconds > MAX_STEP_S) continue;
      const { range, bearing } = between(track[from], point);
      steps.push({ row: point.row, before: track[from].row, seconds, speed: range / seconds, bearing });
    }
  }
  return steps;
}
