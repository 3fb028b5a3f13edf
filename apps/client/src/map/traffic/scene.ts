import type { DrawnTarget, Frame, Point, Viewport } from '@datablock/core';
import type { Brush } from '../../drawing/surface.ts';
import type { Preferences } from '../../store/preferences.ts';
import type { Theme } from '../../store/theme.ts';
import type { RenderState, UserSettings } from '../../store/types.ts';
import type { Captions } from '../basemap/captions.ts';
import type { PlaceName } from '../basemap/place-names.ts';
import type { DrawLists } from './draw-lists.ts';
import type { TargetColors } from './target-colors.ts';
import type { TrailCache } from './trail-cache.ts';

/** What a painter may depend on. The scope is painted again when any of it changes. */
export interface MapScene {
  renderState: RenderState;
  /** The picture's frame, with the labels where they are to be drawn. */
  frame: Frame;
  projection: Viewport;
  /** The user's latest, which the picture's own settings may lag. */
  settings: UserSettings;
  preferences: Preferences;
  theme: Theme;
  targetColors: TargetColors;
  lists: DrawLists;
  /** The target under the mouse. */
  hovered: DrawnTarget | undefined;
  trails: TrailCache;
  captions: Captions;
  placeNames: PlaceName[];
  onStreetMap: boolean;
  /** The ends of the ruler, in world units. */
  ruler: Point[];
}

/** Paints one kind of thing over the map. It runs for every frame drawn, so it should allocate little. */
export type Painter = (brush: Brush, scene: MapScene) => void;
