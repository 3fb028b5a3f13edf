import { isHeadingUp } from '../../store/rotation.ts';
import type { RenderState, UserSettings } from '../../store/types.ts';
import { centreShift } from '../../store/visible-change.ts';
import type { Landmark } from '../basemap/landmarks.ts';
import type { PlaceName } from '../basemap/place-names.ts';
import { MapRotation, type PlacedText } from './rotation.ts';

/** A rotation has ended when the bearing has rested this long, by which time the new plan has arrived. */
const REST_MS = 700;
/** Rounding in the URL moves the view's centre by less than this. */
const SAME_CENTRE_PX = 1;

export interface LabelInput {
  renderState: RenderState;
  settings: UserSettings;
  landmarks: Landmark[];
  placeNames: PlaceName[];
}

export class RotationDetector {
  #previous: LabelInput | undefined;
  #current: { rotation: MapRotation; last: LabelInput; at: number } | undefined;

  /** A paused picture keeps its rotation beyond this time, at which the bearing has come to rest. */
  get restsAt(): number {
    return (this.#current?.at ?? Infinity) + REST_MS;
  }

  /** Returns the rotation under way, if any. `shown` is the text now on the screen, and `now` is in milliseconds. */
  update(input: LabelInput, shown: PlacedText | undefined, now: number): MapRotation | undefined {
    const [previous, current] = [this.#previous, this.#current];
    // In heading-up mode the server plans the rotation itself.
    if (!previous || !shown || isHeadingUp(input.settings) || !sameRules(previous, input)) this.#current = undefined;
    else if (viewOf(previous).bearing !== viewOf(input).bearing)
      this.#current = { rotation: current?.rotation ?? new MapRotation(shown, input.settings), last: input, at: now };
    else if (current && now - current.at > REST_MS && !sameScene(current.last, input)) this.#current = undefined;
    this.#previous = input;
    return this.#current?.rotation;
  }
}

const viewOf = ({ renderState }: LabelInput) => renderState.frame.view;

/** Settings are compared by value and without panels, since reading the URL replaces them and panels come and go. */
const sameChoices = (a: UserSettings, b: UserSettings) =>
  a === b || JSON.stringify({ ...a, covered: [] }) === JSON.stringify({ ...b, covered: [] });

/** Landmarks may be added during a rotation, but a removed one would leave its name behind. */
function keepsAll(before: Landmark[], after: Landmark[]): boolean {
  if (before === after) return true;
  const kept = new Set(after);
  return before.every((landmark) => kept.has(landmark));
}

/** Active ranges stay valid through a pan, but not through a change of zoom, landmarks or settings. */
const sameRules = (a: LabelInput, b: LabelInput) =>
  viewOf(a).zoom === viewOf(b).zoom &&
  keepsAll(a.landmarks, b.landmarks) &&
  sameChoices(a.settings, b.settings) &&
  sameChoices(a.renderState.settings, b.renderState.settings);

const sameScene = (a: LabelInput, b: LabelInput) =>
  a.renderState.trafficTime === b.renderState.trafficTime && centreShift(viewOf(a), viewOf(b)) < SAME_CENTRE_PX;
