import { clamp, type TimeRange } from '@datablock/core';
import type { TimelineStatus } from '@datablock/proto';
import { DAY_S, isoText, type TimelineRange } from './time-text.ts';

const TICK_STEPS_S = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
/** Bars have a minimum height, so that thin traffic beside a rush is not taken for a gap. */
const MIN_HEIGHT = 0.12;
/** It takes this many intervals between reports to tell that they come at a regular rate. */
const MIN_REGULAR_STEPS = 3;

export const shareOf = (time: number, { start, end }: TimelineRange) =>
  end > start ? clamp((time - start) / (end - start), 0, 1) : 1;

/** Fills the empty bins that only reflect a slow, regular rate of reports, so that they do not show as gaps. */
export function fillReportGaps(counts: number[]): number[] {
  const heard = counts.flatMap((count, i) => (count > 0 ? i : []));
  const steps = heard.slice(1).map((part, i) => part - heard[i]);
  if (steps.length < MIN_REGULAR_STEPS) return counts;
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  // Reports that come a little slower than the bins leave one empty now and then.
  const skipsParts = usual > 1 || steps.filter((step) => step === 2).length >= MIN_REGULAR_STEPS;
  const evened = [...counts];
  steps.forEach((step, i) => {
    if (skipsParts && step <= 2 * usual) evened.fill(counts[heard[i]], heard[i], heard[i] + step);
  });
  return evened;
}

/** Returns the histogram as an SVG path, one unit high and one unit wide for each bin. */
export function outlineOf(counts: number[]): string {
  const max = Math.max(...counts);
  const heightOf = (count: number) => (count === 0 ? 0 : Math.max(count / max, MIN_HEIGHT));
  return `M0 1${counts.map((count) => `V${(1 - heightOf(count)).toFixed(2)}h1`).join('')}V1z`;
}

export function gapsOf(counts: number[]): { from: number; to: number }[] {
  const gaps: { from: number; to: number }[] = [];
  counts.forEach((count, i) => {
    if (count > 0) return;
    if (counts[i - 1] !== 0) gaps.push({ from: i / counts.length, to: 0 });
    gaps[gaps.length - 1].to = (i + 1) / counts.length;
  });
  return gaps;
}

/** Returns the time of the next report, if until then nothing is on screen or nothing moves. */
export function endOfGap(timeline: TimelineStatus | undefined, time = NaN): number | undefined {
  const { empty = [], still = [] } = timeline?.gaps ?? {};
  const holds = ({ from, to }: TimeRange) => time >= from && time < to;
  return (empty.find(holds) ?? still.find(holds))?.to;
}

/** Chooses about `max` round times at most for the axis. Midnight is named by its date. */
export function timeTicks({ start, end }: TimelineRange, max: number): { time: number; text: string }[] {
  const min = (end - start) / max;
  const step = TICK_STEPS_S.find((step) => step >= min) ?? Math.ceil(min / DAY_S) * DAY_S;
  const ticks = [];
  for (let time = Math.ceil(start / step) * step; time < end; time += step) {
    const iso = isoText(time);
    ticks.push({ time, text: time % DAY_S === 0 ? iso.slice(0, 10) : iso.slice(11, step < 60 ? 19 : 16) });
  }
  return ticks;
}
