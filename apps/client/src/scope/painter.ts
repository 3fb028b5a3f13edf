import type { Brush } from '../drawing/surface.ts';
import type { Choices, Picture } from '../state/state.ts';
import type { Theme } from '../theme.ts';

/** What a painter may depend on. The scope is painted again when any of it changes. */
export interface Scene {
  picture: Picture;
  /** The user's latest, which the picture's own settings may lag. */
  settings: Choices;
  theme: Theme;
}

/** Paints one kind of thing over the map. It runs for every frame drawn, so it should allocate little. */
export type Painter = (brush: Brush, scene: Scene) => void;
