import { useCallback, useMemo, useState } from 'preact/hooks';
import type { PlaybackState } from '../store/types.ts';
import { CloseButton, IconButton } from '../ui/controls.tsx';
import { countText, durationText } from '../ui/format.ts';
import { useCommand, useLatest, useRenderState, useStore, useSubscription } from '../ui/hooks.ts';
import {
  goLive,
  PLAYBACK_SPEEDS,
  rangeOf,
  shownRangeOf,
  step,
  stepSeconds,
  toggleLoop,
  toggleOutliers,
  togglePause,
} from './actions.ts';
import { TimeField } from './time-field.tsx';
import { TimelineTrack } from './track.tsx';

/** The playhead is redrawn this often as time passes. A seek is shown at once. */
const PLAYBACK_EVERY_MS = 250;

const ICONS = {
  play: 'M5 3v10l8-5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  back: 'M4 4v8M12 4v8L6.5 8z',
  forward: 'M12 4v8M4 4v8l5.5-4z',
  skip: 'M1.5 12.5h3M11.5 12.5h3M3 9.5a5 5.5 0 0 1 10 0M10.5 8l2.5 2 1.5-3',
  loop: 'M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8M11 2.5l2 2-2 2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3M5 13.5l-2-2 2-2',
};

/** A replay's extra controls go above the track, so that the track stays under the pointer when they appear. */
export function TimelineBar() {
  const store = useStore();
  const playback = useLatest(store.playback, PLAYBACK_EVERY_MS);
  const [, setAsked] = useState<Partial<PlaybackState>>();
  useSubscription(() => store.seeks.subscribe((change) => setAsked({ ...change })), [store]);
  const timeline = useLatest(store.status)?.timeline;
  const showsOutliers = useLatest(store.showsOutliers);
  const { skipGaps } = useLatest(store.preferences);
  const problem = useLatest(store.timeProblem);
  const hasLive = useLatest(store.hello)?.live;
  const [isTimeWanted, setTimeWanted] = useState(false);
  useCommand(
    'time',
    useCallback(() => setTimeWanted(true), []),
  );
  const [range, shownRange] = [rangeOf(store), shownRangeOf(store)];
  if (!playback || !range || !shownRange || !timeline) return null;
  const { extent, gaps } = timeline;
  const { counts } = (showsOutliers ? extent : undefined) ?? timeline;
  const hasGaps =
    gaps && [...gaps.empty, ...gaps.still].some(({ from, to }) => to > shownRange.start && from < shownRange.end);

  return (
    <section class={playback.live ? 'panel timeline' : 'panel timeline replaying'} aria-label="Timeline">
      {problem && (
        <div class="line warning" role="alert">
          <p>{problem}</p>
          <CloseButton name="Dismiss" onClick={() => store.timeProblem.next(undefined)} />
        </div>
      )}
      {(!playback.live || isTimeWanted) && (
        <div class="line">
          <IconButton name={`Back ${stepSeconds(playback)} s`} icon={ICONS.back} onClick={() => step(store, -1)} />
          <IconButton name={`Forward ${stepSeconds(playback)} s`} icon={ICONS.forward} onClick={() => step(store, 1)} />
          <Speed speed={playback.speed} />
          <TimeField time={playback.time} range={range} wanted={isTimeWanted} onLeave={() => setTimeWanted(false)} />
          <IconButton name="Loop" icon={ICONS.loop} pressed={!!playback.loop} onClick={() => toggleLoop(store)} />
          <span class="doing">{playbackText(playback, hasLive ? range.end : undefined)}</span>
        </div>
      )}
      <div class="line">
        <IconButton
          name={playback.paused ? 'Play' : 'Pause'}
          icon={playback.paused ? ICONS.play : ICONS.pause}
          onClick={() => togglePause(store)}
        />
        <TimelineTrack playback={playback} range={shownRange} counts={counts} empty={gaps?.empty} />
        {hasGaps && (
          <IconButton
            name="Skip gaps"
            icon={ICONS.skip}
            pressed={skipGaps}
            onClick={() => store.prefer({ skipGaps: !skipGaps })}
          />
        )}
        {extent && (
          <button
            type="button"
            class="button outliers"
            title="Stale or misdated reports lie far from the rest in time. Include them in the timeline."
            aria-pressed={showsOutliers}
            onClick={() => toggleOutliers(store)}
          >
            {countText(extent.outliers, 'outlier')}
          </button>
        )}
        {hasLive && <LiveButton live={playback.live} />}
      </div>
    </section>
  );
}

function playbackText({ live, paused, time }: PlaybackState, present: number | undefined): string {
  if (live) return '';
  const behind = present === undefined ? '' : `, ${durationText(present - time)} behind live`;
  return (paused ? 'Paused' : 'Replaying') + behind;
}

function Speed({ speed }: { speed: number }) {
  const store = useStore();
  // A server may start at a speed that is not in the list, so the present speed is added.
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
      onChange={({ currentTarget }) => store.seeks.next({ speed: Number(currentTarget.value) })}
    >
      {speeds}
    </select>
  );
}

/** The button says LIVE only while live traffic is really on screen, and not while it is awaited or stale. */
function LiveButton({ live }: { live: boolean }) {
  const store = useStore();
  const { phase } = useLatest(store.connection);
  const timeline = useLatest(store.status)?.timeline;
  const isCurrent = !useRenderState()?.stale && phase === 'open' && timeline?.live;
  const [words, tone] = !live ? ['Go live', 'go'] : isCurrent ? ['LIVE', 'good'] : ['Waiting', 'warning'];
  return (
    <button type="button" class={`button live ${tone}`} aria-disabled={live} onClick={() => goLive(store)}>
      {words}
    </button>
  );
}
