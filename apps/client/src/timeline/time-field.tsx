import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useStore } from '../ui/hooks.ts';
import { seek, shownRangeOf } from './actions.ts';
import { notATime, parseUtc, type TimelineRange, timeText, whyOutside } from './time-text.ts';

interface TimeFieldProps {
  time: number;
  range: TimelineRange;
  wanted: boolean;
  onLeave: () => void;
}

export function TimeField({ time, range, wanted, onLeave }: TimeFieldProps) {
  const store = useStore();
  const input = useRef<HTMLInputElement>(null);
  // The clock holds still while the field has the focus.
  const [draft, setDraft] = useState<string>();
  const [isRefused, setRefused] = useState(false);
  useLayoutEffect(() => {
    if (!wanted) return;
    input.current?.focus();
    input.current?.select();
  }, [wanted]);

  function go(text: string) {
    const typed = parseUtc(text, { near: time, range });
    const problem = typed === undefined ? notATime(text, range.start) : whyOutside(typed, range);
    setRefused(problem !== undefined);
    if (problem !== undefined || typed === undefined) return store.timeProblem.next(problem);
    if (whyOutside(typed, shownRangeOf(store) ?? range)) store.showsOutliers.next(true);
    seek(store, typed);
    leave();
  }

  /** Leaving the field focuses the scrubber, where the playback keys work again. */
  const leave = () => input.current?.closest('.timeline')?.querySelector<HTMLElement>('.scrubber')?.focus();

  return (
    <label class="time-field">
      <input
        ref={input}
        type="text"
        aria-label="Go to a time, in UTC"
        aria-invalid={isRefused}
        autocomplete="off"
        enterkeyhint="go"
        spellcheck={false}
        value={draft ?? timeText(time)}
        onFocus={({ currentTarget }) => setDraft(currentTarget.value)}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && go(currentTarget.value)}
        onBlur={() => {
          setDraft(undefined);
          setRefused(false);
          onLeave();
        }}
      />
      <span class="muted">UTC</span>
    </label>
  );
}
