import {
  BLOCK_PADDING_PX,
  CELL_EM,
  clamp,
  dataBlockOf,
  type DrawnTarget,
  type Kind,
  LINE_EM,
  overlap,
  type OwnFieldSpec,
  type Point,
  type Profile,
} from '@datablock/core';
import type { Store } from './store.ts';

/** A click on one of these opens the field that controls it, as a click on a level opens the cleared level. */
const CONTROLLED: Partial<Record<string, OwnFieldSpec['controls']>> = {
  altitude: 'level',
  speed: 'speed',
  course: 'heading',
  heading: 'heading',
};

/** Returns why the viewer cannot edit fields just now. */
export function whyNotEditable({ hello, playback }: Store): string | undefined {
  if (!hello.value?.live) return 'Only live traffic can be edited.';
  if (!hello.value.mayEdit) return "Editing needs the operator's token.";
  return playback.value?.live === false ? 'Go back to live to edit.' : undefined;
}

/** A clearance means nothing to a vessel or a vehicle, so it is offered for aircraft alone. */
export const isEditableFor = (kind: Kind | undefined, spec: OwnFieldSpec | undefined) =>
  spec?.editable && (!spec.controls || kind === 'aircraft');

function editableFor(shown: string, kind: Kind, { fields }: Profile): string | undefined {
  const controls = CONTROLLED[shown];
  return Object.keys(fields).find(
    (name) => isEditableFor(kind, fields[name]) && (name === shown || (controls && fields[name].controls === controls)),
  );
}

/** Opens the editor of the field that a label shows at a pixel, and returns whether it is one that the viewer may edit. */
export function editFieldAt(store: Store, { target, label, short }: DrawnTarget, [x, y]: Point): boolean {
  const [profile, style] = [store.profile.value, store.renderState.value?.settings.style];
  if (!profile || !style || !label || whyNotEditable(store)) return false;
  const [cell, pitch] = [CELL_EM * style.textSize, LINE_EM * style.textSize];
  const lines = dataBlockOf(target.identity, target.state, style, true)[short ? 'short' : 'lines'];
  const row = clamp(Math.floor((y - label.top - BLOCK_PADDING_PX) / pitch), 0, lines.length - 1);
  const column = (x - label.left - BLOCK_PADDING_PX) / cell;
  const spans = lines[row].spans ?? [];
  // A click in the space beside a field counts as on it.
  const within = (slack: number) => spans.find(({ start, end }) => column >= start - slack && column <= end + slack);
  const span = within(0) ?? within(0.5);
  const field = span && editableFor(span.field, target.identity.kind, profile);
  if (!field || !overlap(label, { left: x, top: y, w: 0, h: 0 })) return false;
  store.editing.next({ id: target.identity.id, field, anchor: { ...label, left: label.left + span.start * cell } });
  return true;
}
