import type { DrawnTarget, Frame, Point, Viewport } from '@datablock/core';
import type { Brush } from '../drawing/surface.ts';
import type { Preferences } from '../state/preferences.ts';
import type { Choices, Picture } from '../state/state.ts';
import type { Theme } from '../theme.ts';
import type { Captions } from './captions.ts';
import type { Look } from './look.ts';
import type { PlaceName } from './place-names.ts';
import type { Roster } from './roster.ts';
import type { Trails } from './trails.ts';

/** What a painter may depend on. The scope is painted again when any of it changes. */
export interface Scene {
  picture: Picture;
  /** The picture's frame, with the labels where they are to be drawn. */
  frame: Frame;
  projection: Viewport;
  /** The user's latest, which the picture's own settings may lag. */
  settings: Choices;
  preferences: Preferences;
  theme: Theme;
  look: Look;
  roster: Roster;
  /** The target under the mouse. */
  hovered: DrawnTarget | undefined;
  trails: Trails;
  captions: Captions;
  placeNames: PlaceName[];
  onStreetMap: boolean;
  /** The ends of the ruler, in world units. */
  ruler: Point[];
}

/** Paints one kind of thing over the map. It runs for every frame drawn, so it should allocate little. */
export type Painter = (brush: Brush, scene: Scene) => void;
