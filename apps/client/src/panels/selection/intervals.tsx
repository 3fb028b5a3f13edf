import { clamp, type PlannedTarget, type TimeRange } from '@datablock/core';
import { targetWithId } from '../../store/actions.ts';
import type { RenderState } from '../../store/types.ts';
import { bidiIsolated, durationText, nameOf } from '../../ui/format.ts';
import { explainLabel } from './explain.ts';

/** Draws a label's presence, conflict and activity intervals over the horizon, in viewer time. */
export function IntervalStrip({ target, renderState }: { target: PlannedTarget; renderState: RenderState }) {
  const { plan, settings } = renderState;
  const outlook = plan.current?.outlook;
  if (outlook?.id !== target.identity.id) return null;
  const { horizon, presence, conflicts, activity } = outlook;
  const length = horizon.to - horizon.from;
  const name = (id: string) => bidiIsolated(nameOf(targetWithId(plan, id)?.identity ?? { id }));
  const percent = (time: number) => clamp((time - horizon.from) / length, 0, 1) * 100;
  const bars = (spans: (TimeRange & { id?: string })[]) =>
    spans.map(({ from, to, id }, i) => (
      <i key={i} title={id && name(id)} style={{ left: `${percent(from)}%`, right: `${100 - percent(to)}%` }} />
    ));
  return (
    <div class="outlook">
      <h3>Label, next {durationText(length)}</h3>
      <div class="strip" role="img" aria-label="When the target is in view, and its label in conflict and shown">
        <span>In view</span>
        <div class="presence">{bars(presence)}</div>
        <span>Conflict</span>
        <div class="conflict">{bars(conflicts)}</div>
        <span>Shown</span>
        <div class="activity">{bars(activity)}</div>
      </div>
      <p>{explainLabel(outlook, settings, name, target.label.short)}</p>
    </div>
  );
}
