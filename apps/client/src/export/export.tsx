import type { TimeRange } from '@datablock/core';
import { useState } from 'preact/hooks';
import { catchError, from, switchMap, throwError } from 'rxjs';
import { rangeOf } from '../timeline/actions.ts';
import { notATime, parseUtc, type TimelineRange, timeText, whyOutside } from '../timeline/time-text.ts';
import { Button, ChoiceRow, Group } from '../ui/controls.tsx';
import { countText } from '../ui/format.ts';
import { useLatest, useStore, useSubscription } from '../ui/hooks.ts';
import { saveFile } from '../ui/save-file.ts';
import type { ExportJob } from './run-export.ts';

const TIMES_EVERY_MS = 1000;

export function ExportForm() {
  const store = useStore();
  const { selected } = useLatest(store.settings);
  const playback = useLatest(store.playback, TIMES_EVERY_MS);
  const [what, setWhat] = useState<'selected' | 'visible'>('selected');
  const [format, setFormat] = useState<ExportJob['format']>('csv');
  const [typed, setTyped] = useState({ from: '', to: '' });
  const [job, setJob] = useState<ExportJob>();
  const [share, setShare] = useState(0);
  const [outcome, setOutcome] = useState<{ text: string; failed?: boolean }>();

  function finish(text: string, failed?: boolean) {
    setJob(undefined);
    setOutcome({ text, failed });
  }

  useSubscription(() => {
    if (!job) return undefined;
    return from(import('./run-export.ts'))
      .pipe(
        catchError(() =>
          throwError(() => new Error('The writer of files could not be loaded from the server. Reload the page.')),
        ),
        switchMap(({ runExport }) => runExport(store, job, setShare)),
      )
      .subscribe({
        next({ file, positions }) {
          saveFile(file);
          finish(`Exported ${countText(positions, 'position')} as ${file.name}.`);
        },
        error: (error: Error) => finish(error.message, true),
      });
  }, [store, job]);

  const range = rangeOf(store);
  if (!range || !playback) return <p class="muted">There is no traffic to export yet.</p>;
  const blank = playback.loop ?? { from: range.start, to: range.end };

  const start = () => {
    const span = spanOf(typed, blank, { near: playback.time, range });
    if (typeof span === 'string') return finish(span, true);
    setShare(0);
    setOutcome(undefined);
    setJob({ ...span, format, id: what === 'selected' ? selected : undefined });
  };

  return (
    <Group name="Export">
      {selected === undefined ? (
        <p class="muted">The traffic in view, as filtered. Select a target to export its track alone.</p>
      ) : (
        <ChoiceRow
          name="What"
          value={what}
          options={{ selected: 'Selected track', visible: 'Traffic in view' }}
          onChange={setWhat}
        />
      )}
      {(['from', 'to'] as const).map((side) => (
        <label key={side} class="row">
          {side === 'from' ? 'From (UTC)' : 'To (UTC)'}
          <input
            type="text"
            autocomplete="off"
            placeholder={timeText(blank[side])}
            value={typed[side]}
            onInput={({ currentTarget }) => setTyped({ ...typed, [side]: currentTarget.value })}
          />
        </label>
      ))}
      <ChoiceRow name="Format" value={format} options={{ csv: 'CSV', geojson: 'GeoJSON' }} onChange={setFormat} />
      <div class="row">
        <Button onClick={job ? () => setJob(undefined) : start}>{job ? 'Cancel' : 'Export'}</Button>
        {job && <progress aria-label="Exporting" value={share} />}
      </div>
      <p class={outcome?.failed ? 'warning' : 'muted'} role="status">
        {outcome?.text}
      </p>
    </Group>
  );
}

/** Returns the typed time span, or a sentence on what is wrong with it. It must overlap the traffic's span. */
function spanOf(
  typed: Record<keyof TimeRange, string>,
  blank: TimeRange,
  context: { near: number; range: TimelineRange },
): TimeRange | string {
  const { range } = context;
  const timeOf = (side: keyof TimeRange) => (typed[side].trim() ? parseUtc(typed[side], context) : blank[side]);
  const [from, to] = [timeOf('from'), timeOf('to')];
  if (from === undefined) return notATime(typed.from, range.start);
  if (to === undefined) return notATime(typed.to, range.end);
  const outside = (from > range.end && whyOutside(from, range)) || (to < range.start && whyOutside(to, range));
  if (outside) return outside;
  return from <= to ? { from: Math.max(from, Math.min(range.start, to)), to } : 'The end is before the start.';
}
