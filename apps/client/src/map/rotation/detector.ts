import { toWorld, type View, Viewport } from '@datablock/core';
import { isHeadingUp } from '../../store/rotation.ts';
import type { Choices, RenderState } from '../../store/types.ts';
import type { Landmark } from '../basemap/landmarks.ts';
import { type Lettering, Turn } from './rotation.ts';

/** A gesture has ended when the bearing has rested this long. By then the plan for it has arrived. */
const REST_MS = 700;
/** A view read back from the URL is this near to the one written. */
const SAME_PLACE_PX = 1;

/** What is about to be drawn, and what that depends on. */
export interface Moment extends Lettering {
  picture: Pick<RenderState, 'settings' | 'trafficTime'>;
  settings: Choices;
  landmarks: Landmark[];
}

/** Decides when the labels follow the ranges of a turn, and when the plan. */
export class Turning {
  #previous: Moment | undefined;
  #shown: Lettering | undefined;
  #current: { turn: Turn; lastTurned: Moment; at: number } | undefined;

  get underWay(): boolean {
    return this.#current !== undefined;
  }

  /** What to draw. `now` is in milliseconds. */
  letter(moment: Moment, now: number): Lettering {
    const [previous, shown, current] = [this.#previous, this.#shown, this.#current];
    // Heading-up is planned as it turns.
    if (!previous || !shown || isHeadingUp(moment.settings) || !sameRules(previous, moment)) this.#current = undefined;
    else if (previous.frame.view.bearing !== moment.frame.view.bearing)
      this.#current = { turn: current?.turn ?? new Turn(shown, moment.settings), lastTurned: moment, at: now };
    else if (current && now - current.at > REST_MS && !sameScene(current.lastTurned, moment)) this.#current = undefined;

    this.#previous = moment;
    this.#shown = this.#current?.turn.letter(moment) ?? moment;
    return this.#shown;
  }
}

/** Reading the URL replaces the settings with equal ones, and panels may come and go. */
const sameChoices = (a: Choices, b: Choices) =>
  a === b || JSON.stringify({ ...a, covered: [] }) === JSON.stringify({ ...b, covered: [] });

/** Landmarks that load during a turn join it. One that goes would leave its name behind. */
function keepsAll(before: Landmark[], after: Landmark[]): boolean {
  if (before === after) return true;
  const kept = new Set(after);
  return before.every((landmark) => kept.has(landmark));
}

/** Whether ranges found for the one hold for the other. A pan moves no label against another. */
const sameRules = (a: Moment, b: Moment) =>
  a.frame.view.zoom === b.frame.view.zoom &&
  keepsAll(a.landmarks, b.landmarks) &&
  sameChoices(a.settings, b.settings) &&
  sameChoices(a.picture.settings, b.picture.settings);

const sameScene = (a: Moment, b: Moment) =>
  a.picture.trafficTime === b.picture.trafficTime && samePlace(a.frame.view, b.frame.view);

function samePlace(a: View, b: View): boolean {
  const [x, y] = new Viewport(a).toScreen(...toWorld(b.lon, b.lat));
  return Math.hypot(x - b.width / 2, y - b.height / 2) < SAME_PLACE_PX;
}
