import { clamp, type Kind, type Trail } from '@datablock/core';
import type { WholeTracks } from '@datablock/proto';
import { useMemo, useRef, useState } from 'preact/hooks';
import { EMPTY, switchMap, timer } from 'rxjs';
import { fetchWholeTracks } from '../../store/whole-tracks.ts';
import { seek } from '../../timeline/actions.ts';
import { shareOf } from '../../timeline/chart.ts';
import { TimelineHandle } from '../../timeline/handle.tsx';
import { timeText } from '../../timeline/time-text.ts';
import { altitudeFigure, DISPLAY_SPEEDS, durationText, heightUnit, speedFigure } from '../../ui/format.ts';
import { useLatest, useStore, useSubscription, useUnits } from '../../ui/hooks.ts';

const ASK_EVERY_MS = 4000;
const CURSOR_EVERY_MS = 250;
/** A plot spans at least this many metres, or metres a second, so that noise does not fill it. */
const MIN_SPAN = { altitude: 300, elevation: 50, speed: 5 };

type PlottedTrack = WholeTracks['list'][number] & { isPart: boolean };

/** Returns a target's whole track, which only a replay has. */
export function useWholeTrack(id: string | undefined): PlottedTrack | undefined {
  const store = useStore();
  const [tracks, setTracks] = useState<WholeTracks>();
  useSubscription(() => {
    setTracks(undefined);
    return id === undefined ? undefined : fetchWholeTracks(store, id).subscribe(setTracks);
  }, [store, id]);
  const track = tracks?.list.find(({ trail }) => trail.id === id);
  return track && { ...track, isPart: tracks?.part !== undefined };
}

/** Returns the recent trail of a target in live traffic. */
function useTrail(id: string): Trail | undefined {
  const store = useStore();
  const [trail, setTrail] = useState<Trail>();
  useSubscription(() => {
    const subscription = store.replies.subscribe(({ trails }) => {
      const latest = trails?.list.find((trail) => trail.id === id);
      if (latest && store.hello.value?.live) setTrail(latest);
    });
    const times = store.hello.pipe(switchMap((hello) => (hello?.live ? timer(0, ASK_EVERY_MS) : EMPTY)));
    subscription.add(times.subscribe(() => store.requests.next({ trails: { ids: [id] } })));
    return subscription;
  }, [store, id]);
  return trail;
}

export function Plot({ id, kind, track }: { id: string; kind: Kind; track: PlottedTrack | undefined }) {
  const recent = useTrail(id);
  const trail = track?.trail ?? recent;
  const units = useUnits(kind);
  const minAltitudeSpan = kind === 'aircraft' ? MIN_SPAN.altitude : MIN_SPAN.elevation;
  const [altitude, speed] = useMemo(
    () =>
      trail ? [curveOf(trail, trail.altitudes, minAltitudeSpan), curveOf(trail, trail.speeds, MIN_SPAN.speed)] : [],
    [trail, minAltitudeSpan],
  );
  if (!trail || !(altitude ?? speed)) return null;
  const duration = durationText(trail.times[trail.times.length - 1] - trail.times[0]);
  return (
    <div class="plots">
      <h3>{track ? `${track.isPart ? 'Part of the' : 'Whole'} track, ${duration}` : `Last ${duration}`}</h3>
      <div class="curves">
        {altitude && (
          <Line
            name="Altitude"
            curve={altitude}
            unit={heightUnit(units).symbol}
            text={(value) => altitudeFigure(value, units)}
          />
        )}
        {speed && (
          <Line
            name="Speed"
            curve={speed}
            unit={DISPLAY_SPEEDS[units.speedUnit].symbol}
            text={(value) => speedFigure(value, units)}
          />
        )}
        {track && <PlotCursor trail={trail} />}
      </div>
    </div>
  );
}

/** The cursor marks the time that is shown, and a click or a drag on the plots seeks. */
function PlotCursor({ trail: { times } }: { trail: Trail }) {
  const store = useStore();
  const playback = useLatest(store.playback, CURSOR_EVERY_MS);
  const area = useRef<HTMLDivElement>(null);
  const wasPaused = useRef(false);
  if (!playback) return null;
  const range = { start: times[0], end: times[times.length - 1] };
  const latest = () => store.playback.value ?? playback;
  const go = (time: number, paused?: boolean) => seek(store, clamp(time, range.start, range.end), paused);
  function timeUnder({ clientX }: PointerEvent): number {
    const { left, width } = (area.current as HTMLElement).getBoundingClientRect();
    return range.start + ((clientX - left) / width) * (range.end - range.start);
  }
  return (
    <div class="plot-cursor" ref={area} style={{ '--at': `${(shareOf(playback.time, range) * 100).toFixed(1)}%` }}>
      <TimelineHandle
        name="Moment of the track"
        class="plot-handle"
        time={playback.time}
        spoken={`${timeText(playback.time)} UTC`}
        range={range}
        timeUnder={timeUnder}
        onGrab={() => (wasPaused.current = latest().paused)}
        onDrag={(time) => go(time, true)}
        onDrop={(time) => go(time, wasPaused.current)}
        onKey={(seconds) => go(latest().time + seconds)}
      />
    </div>
  );
}

type LineProps = { name: string; curve: Curve; unit: string; text: (value: number) => string };

function Line({ name, curve, unit, text }: LineProps) {
  const range = `${[...new Set([curve.min, curve.max].map(text))].join('–')} ${unit}`;
  return (
    <div class={`plot ${name.toLowerCase()}`} role="img" aria-label={`${name} plot: ${range}`}>
      <p>
        <span class="muted">{name}</span>
        <br />
        {range}
      </p>
      <svg viewBox="0 -10 100 120" preserveAspectRatio="none">
        <path d={curve.path} />
      </svg>
    </div>
  );
}

interface Curve {
  /** The SVG path lies in a square of 100, and breaks at gaps and unknown values. */
  path: string;
  min: number;
  max: number;
}

/** Scales a trail's values into a curve, or returns undefined if fewer than two are known. */
export function curveOf({ times, gaps }: Trail, values: number[], minSpan: number): Curve | undefined {
  const known = values.filter(Number.isFinite);
  if (known.length < 2) return undefined;
  const [min, max] = [Math.min(...known), Math.max(...known)];
  const span = Math.max(max - min, minSpan);
  const duration = times[times.length - 1] - times[0] || 1;
  const steps = values.map((value, i) => {
    if (!Number.isFinite(value)) return '';
    const joined = Number.isFinite(values[i - 1]) && !gaps.includes(i);
    const [x, y] = [(times[i] - times[0]) / duration, 0.5 - (value - (min + max) / 2) / span];
    return `${joined ? 'L' : 'M'}${(x * 100).toFixed(1)} ${(y * 100).toFixed(1)}`;
  });
  return { path: steps.join(''), min, max };
}
