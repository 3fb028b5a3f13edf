import type { LabelIntervals, TimeRange } from '@datablock/core';
import type { UserSettings } from '../../store/types.ts';
import { durationText } from '../../ui/format.ts';

/** Intervals that meet are computed apart, and may miss each other by this many seconds. */
const SLACK_S = 0.01;

const holds = (time: number) => (span: TimeRange) => span.from <= time + SLACK_S && time + SLACK_S < span.to;

/** Says why a label is shown or hidden, by which targets and until when. The intervals are of the size that shows. */
export function explainLabel(
  { horizon, presence, conflicts, activity }: LabelIntervals,
  { mode, maxLabels }: Pick<UserSettings, 'mode' | 'maxLabels'>,
  nameOf: (id: string) => string,
  isShort = false,
): string {
  const now = horizon.from;
  const until = (time: number) => durationText(time - now);
  const inTheWay = (time: number) => {
    const ids = [...new Set(conflicts.filter(holds(time)).map(({ id }) => id))];
    const names = ids.map((id) => (id === '' ? 'a panel or the edge' : nameOf(id)));
    return names.length > 2 ? `${names[0]} and ${names.length - 1} others` : names.join(' and ');
  };

  if (!presence.some(holds(now)))
    return presence.length > 0 ? `Out of view, for another ${until(presence[0].from)}.` : 'Out of view.';
  if (mode === 'all')
    return inTheWay(now) ? `Shown, though it overlaps ${inTheWay(now)}.` : 'Shown: All mode hides no label.';

  const shown = activity.find(holds(now));
  if (shown) {
    const size = isShort ? ' Only the name has room.' : '';
    if (shown.to >= horizon.to - SLACK_S) return `Shown for at least ${until(horizon.to)}.${size}`;
    const then = inTheWay(shown.to) ? `it must make way for ${inTheWay(shown.to)}` : 'it leaves the view';
    return `Shown for ${until(shown.to)}; then ${then}.${size}`;
  }

  const next = activity.find(({ from }) => from > now);
  const howLong = next ? `for another ${until(next.from)}` : `for at least ${until(horizon.to)}`;
  if (inTheWay(now)) return `Hidden by ${inTheWay(now)} ${howLong}.`;
  if (maxLabels !== undefined) return `Hidden until another label goes: at most ${maxLabels} may show.`;
  return `Hidden ${howLong}: no place stays free for long enough.`;
}
