import { clamp, type TimeRange } from '@datablock/core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { PlaybackState } from '../store/types.ts';
import { useStore } from '../ui/hooks.ts';
import { seek, setLoopEnd } from './actions.ts';
import { fillReportGaps, gapsOf, outlineOf, shareOf, timeTicks } from './chart.ts';
import { TimelineHandle } from './handle.tsx';
import { type TimelineRange, timeText } from './time-text.ts';

const TICK_PX = { apart: 64, edge: 24 };
const LOOP_ENDS_APART_S = 2;

const percent = (share: number) => `${(share * 100).toFixed(2)}%`;
const stretch = (from: number, to: number) => ({ left: percent(from), width: percent(to - from) });

interface TimelineTrackProps {
  playback: PlaybackState;
  range: TimelineRange;
  counts: number[];
  /** A replay knows when nothing is on screen. With live traffic, the gaps are read from the counts. */
  empty: TimeRange[] | undefined;
}

export function TimelineTrack({ playback, range, counts, empty }: TimelineTrackProps) {
  const store = useStore();
  const track = useRef<HTMLDivElement>(null);
  const width = useWidth(track);
  const wasPaused = useRef(false);
  const [pointedAt, setPointedAt] = useState<number>();
  const [outline, unheard] = useMemo(() => {
    const evened = fillReportGaps(counts);
    return [outlineOf(evened), gapsOf(evened)] as const;
  }, [counts]);
  const { loop } = playback;
  const latest = () => store.playback.value ?? playback;
  const at = (time: number) => shareOf(time, range);
  const gaps =
    empty?.map(({ from, to }) => ({ from: at(from), to: at(to) })).filter(({ from, to }) => from < to) ?? unheard;
  const ticks = timeTicks(range, Math.max(width / TICK_PX.apart, 1)).filter(
    ({ time }) => Math.min(at(time), 1 - at(time)) * width > TICK_PX.edge,
  );

  function timeUnder({ clientX }: PointerEvent): number {
    const { left, width } = (track.current as HTMLElement).getBoundingClientRect();
    return range.start + ((clientX - left) / width) * (range.end - range.start);
  }

  const isInGap = gaps.some(({ from, to }) => at(playback.time) >= from && at(playback.time) < to);
  const shared = { range, timeUnder };
  return (
    <div
      class="track"
      ref={track}
      onPointerMove={(event) => setPointedAt(clamp(timeUnder(event), range.start, range.end))}
      onPointerLeave={() => setPointedAt(undefined)}
    >
      <div class="chart" aria-hidden="true">
        <svg viewBox={`0 0 ${counts.length || 1} 1`} preserveAspectRatio="none">
          <path d={outline} />
        </svg>
        {gaps.map(({ from, to }, i) => (
          <div key={i} class="gap" style={stretch(from, to)} />
        ))}
        {loop && <div class="looped" style={stretch(at(loop.from), at(loop.to))} />}
        {ticks.map(({ time, text }) => (
          <span key={time} class="tick" style={{ left: percent(at(time)) }}>
            {text}
          </span>
        ))}
        <div class="playhead" style={{ left: percent(playback.live ? 1 : at(playback.time)) }} />
        {pointedAt !== undefined && (
          <span class="pointed" style={{ left: percent(at(pointedAt)), translate: percent(-at(pointedAt)) }}>
            {timeText(pointedAt)}
          </span>
        )}
      </div>
      <TimelineHandle
        {...shared}
        name="Time"
        class="scrubber"
        time={playback.time}
        spoken={playback.live ? 'live' : `${timeText(playback.time)} UTC${isInGap ? ', in a gap' : ''}`}
        onGrab={() => (wasPaused.current = latest().paused)}
        onDrag={(time) => seek(store, time, true)}
        onDrop={(time) => seek(store, time, wasPaused.current)}
        onKey={(seconds) => seek(store, latest().time + seconds)}
      />
      {loop &&
        (['from', 'to'] as const).map((side) => {
          const [min, max] =
            side === 'from' ? [range.start, loop.to - LOOP_ENDS_APART_S] : [loop.from + LOOP_ENDS_APART_S, range.end];
          const move = (time: number) => setLoopEnd(store, side, clamp(time, min, max));
          return (
            <TimelineHandle
              {...shared}
              key={side}
              name={`Loop ${side}`}
              class={`loop-end ${side}`}
              left={percent(at(loop[side]))}
              time={loop[side]}
              spoken={`${timeText(loop[side])} UTC`}
              onDrag={move}
              onKey={(seconds) => move((latest().loop ?? loop)[side] + seconds)}
            />
          );
        })}
    </div>
  );
}

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const sizes = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width));
    sizes.observe(element.current as HTMLElement);
    return () => sizes.disconnect();
  }, [element]);
  return width;
}
