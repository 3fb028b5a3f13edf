import { clamp } from '@datablock/core';
import { useRef } from 'preact/hooks';
import { useStore } from '../ui/hooks.ts';
import { togglePause } from './actions.ts';
import type { TimelineRange } from './time-text.ts';

/** Each key moves a handle by this fraction of the timeline. */
const KEY_MOVES: Partial<Record<string, number>> = {
  ArrowLeft: -0.01,
  ArrowDown: -0.01,
  ArrowRight: 0.01,
  ArrowUp: 0.01,
  PageDown: -0.1,
  PageUp: 0.1,
  Home: -Infinity,
  End: Infinity,
};

interface HandleProps {
  name: string;
  class: string;
  left?: string;
  time: number;
  spoken: string;
  range: TimelineRange;
  timeUnder: (event: PointerEvent) => number;
  onGrab?: () => void;
  onDrag: (time: number) => void;
  onDrop?: (time: number) => void;
  /** A key gives a relative move, because keys may come faster than `time` is updated. */
  onKey: (seconds: number) => void;
}

export function TimelineHandle(props: HandleProps) {
  const { name, left, time, spoken, range, timeUnder, onGrab, onDrag, onDrop, onKey } = props;
  const store = useStore();
  const draggedTo = useRef<number>(undefined);
  const drag = (event: PointerEvent) => onDrag((draggedTo.current = timeUnder(event)));

  function drop() {
    if (draggedTo.current !== undefined) onDrop?.(draggedTo.current);
    draggedTo.current = undefined;
  }

  function answer(event: KeyboardEvent) {
    const share = KEY_MOVES[event.key];
    if (event.altKey || event.metaKey) return;
    if (event.key === ' ') togglePause(store);
    else if (share) onKey(Math.sign(share) * Math.max(Math.abs(share) * (range.end - range.start || 1), 1));
    else return;
    event.preventDefault();
  }

  return (
    <div
      class={props.class}
      style={{ left }}
      role="slider"
      tabIndex={0}
      aria-label={name}
      aria-valuemin={Math.floor(range.start)}
      aria-valuemax={Math.floor(range.end)}
      aria-valuenow={Math.floor(clamp(time, range.start, range.end))}
      aria-valuetext={spoken}
      onKeyDown={answer}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        onGrab?.();
        drag(event);
      }}
      onPointerMove={(event) => draggedTo.current !== undefined && drag(event)}
      onPointerUp={drop}
      onPointerCancel={drop}
    />
  );
}
