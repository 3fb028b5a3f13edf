import type { Trail } from '@datablock/core';
import { useState } from 'preact/hooks';
import { switchMap, timer } from 'rxjs';
import { altitudeFigure, DISPLAY_SPEEDS, durationText, heightUnit, speedFigure } from '../../ui/format.ts';
import { useStore, useSubscription, useUnits } from '../../ui/hooks.ts';

const ASK_EVERY_MS = 4000;
/** A plot spans at least this many metres, or metres a second, so that noise does not fill it. */
const MIN_SPAN = { altitude: 300, speed: 5 };

function useTrail(id: string): Trail | undefined {
  const store = useStore();
  const [trail, setTrail] = useState<Trail>();
  useSubscription(() => {
    const subscription = store.replies.subscribe(({ trails }) => {
      const latest = trails?.list.find((trail) => trail.id === id);
      if (latest) setTrail(latest);
    });
    const times = store.hello.pipe(switchMap(() => timer(0, ASK_EVERY_MS)));
    subscription.add(times.subscribe(() => store.requests.next({ trails: { ids: [id] } })));
    return subscription;
  }, [store, id]);
  return trail;
}

export function Plot({ id }: { id: string }) {
  const trail = useTrail(id);
  const units = useUnits();
  const altitude = trail && curveOf(trail, trail.altitudes, MIN_SPAN.altitude);
  const speed = trail && curveOf(trail, trail.speeds, MIN_SPAN.speed);
  if (!trail || !(altitude ?? speed)) return null;
  return (
    <div class="plots">
      <h3>Last {durationText(trail.times[trail.times.length - 1] - trail.times[0])}</h3>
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
