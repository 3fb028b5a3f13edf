import { useCallback, useEffect, useMemo, useState } from 'preact/hooks';
import type { PlaybackState } from '../store/types.ts';
import { CloseButton, IconButton } from '../ui/controls.tsx';
import { durationText } from '../ui/format.ts';
import { useCommand, useLatest, usePageState, usePicture } from '../ui/hooks.ts';
import { goLive, PLAYBACK_SPEEDS, rangeOf, step, stepSeconds, toggleLoop, togglePause } from './actions.ts';
import { TimeField } from './time-field.tsx';
import { TimelineTrack } from './track.tsx';

/** How often the passing of time is shown. What the user asks for is shown at once. */
const PLACE_EVERY_MS = 250;

const ICONS = {
  play: 'M5 3v10l8-5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  back: 'M4 4v8M12 4v8L6.5 8z',
  forward: 'M12 4v8M4 4v8l5.5-4z',
  loop: 'M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8M11 2.5l2 2-2 2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3M5 13.5l-2-2 2-2',
};

/** One line while live. The line that is added above it in a replay leaves the track where it is, under the pointer. */
export function TimelineBar() {
  const state = usePageState();
  const place = useLatest(state.place, PLACE_EVERY_MS);
  const [, setAsked] = useState<Partial<PlaybackState>>();
  useEffect(() => {
    const following = state.seeks.subscribe((change) => setAsked({ ...change }));
    return () => following.unsubscribe();
  }, [state]);
  const counts = useLatest(state.status)?.timeline?.counts;
  const problem = useLatest(state.timeProblem);
  const hasLive = useLatest(state.hello)?.live;
  const [isTimeWanted, setTimeWanted] = useState(false);
  useCommand(
    'time',
    useCallback(() => setTimeWanted(true), []),
  );
  const range = rangeOf(state);
  if (!place || !range || !counts) return null;

  return (
    <section class={place.live ? 'panel timeline' : 'panel timeline replaying'} aria-label="Timeline">
      {problem && (
        <div class="line warning" role="alert">
          <p>{problem}</p>
          <CloseButton name="Dismiss" onClick={() => state.timeProblem.next(undefined)} />
        </div>
      )}
      {(!place.live || isTimeWanted) && (
        <div class="line">
          <IconButton name={`Back ${stepSeconds(place)} s`} icon={ICONS.back} onClick={() => step(state, -1)} />
          <IconButton name={`Forward ${stepSeconds(place)} s`} icon={ICONS.forward} onClick={() => step(state, 1)} />
          <Speed speed={place.speed} />
          <TimeField time={place.time} range={range} wanted={isTimeWanted} onLeave={() => setTimeWanted(false)} />
          <IconButton name="Loop" icon={ICONS.loop} pressed={!!place.loop} onClick={() => toggleLoop(state)} />
          <span class="doing">{doing(place, hasLive ? range.end : undefined)}</span>
        </div>
      )}
      <div class="line">
        <IconButton
          name={place.paused ? 'Play' : 'Pause'}
          icon={place.paused ? ICONS.play : ICONS.pause}
          onClick={() => togglePause(state)}
        />
        <TimelineTrack place={place} range={range} counts={counts} />
        {hasLive && <LiveButton live={place.live} />}
      </div>
    </section>
  );
}

function doing({ live, paused, time }: PlaybackState, present: number | undefined): string {
  if (live) return '';
  const behind = present === undefined ? '' : `, ${durationText(present - time)} behind live`;
  return (paused ? 'Paused' : 'Replaying') + behind;
}

function Speed({ speed }: { speed: number }) {
  const state = usePageState();
  // A server may open at any speed.
  const speeds = useMemo(
    () =>
      [...new Set([...PLAYBACK_SPEEDS, speed])]
        .sort((a, b) => a - b)
        .map((option) => (
          <option key={option} value={option}>
            {option}×
          </option>
        )),
    [speed],
  );
  return (
    <select
      aria-label="Speed"
      value={speed}
      onChange={({ currentTarget }) => state.seeks.next({ speed: Number(currentTarget.value) })}
    >
      {speeds}
    </select>
  );
}

/** It says LIVE only of a picture that is: not of one that has been asked for, or whose updates have stopped. */
function LiveButton({ live }: { live: boolean }) {
  const state = usePageState();
  const { phase } = useLatest(state.connection);
  const timeline = useLatest(state.status)?.timeline;
  const isCurrent = !usePicture()?.stale && phase === 'open' && timeline?.live;
  const [words, tone] = !live ? ['Go live', 'go'] : isCurrent ? ['LIVE', 'good'] : ['Waiting', 'warning'];
  return (
    <button type="button" class={`button live ${tone}`} aria-disabled={live} onClick={() => goLive(state)}>
      {words}
    </button>
  );
}
