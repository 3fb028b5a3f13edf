import type { DrawnTarget, Frame, Point, Viewport } from '@datablock/core';
import type { Brush } from '@datablock/layers';
import type { Preferences } from '../../store/preferences.ts';
import type { Theme } from '../../store/theme.ts';
import type { RenderState, UserSettings } from '../../store/types.ts';
import type { Captions } from '../basemap/captions.ts';
import type { PlaceName } from '../basemap/place-names.ts';
import type { DrawLists } from './draw-lists.ts';
import type { TargetColors } from './target-colors.ts';
import type { TrailCache } from './trail-cache.ts';

/** A scene holds all that a painter may depend on. The map is painted again when any of it changes. */
export interface MapScene {
  renderState: RenderState;
  /** This frame has the labels as they are drawn, after pins, rotation and hiding. */
  frame: Frame;
  projection: Viewport;
  /** These are the user's latest settings, which those of the render state may lag. */
  settings: UserSettings;
  preferences: Preferences;
  theme: Theme;
  targetColors: TargetColors;
  lists: DrawLists;
  hovered: DrawnTarget | undefined;
  /** These ids match a watch rule of the profile, or the viewer's own watch. */
  watched: ReadonlySet<string>;
  trails: TrailCache;
  /** Whole tracks take the place of trails. */
  hasWholeTracks: boolean;
  captions: Captions;
  placeNames: PlaceName[];
  onStreetMap: boolean;
  /** The ruler's ends are in world units. */
  ruler: Point[];
}

/** A painter draws one kind of thing over the map. It runs in every frame, so it should allocate little. */
export type Painter = (brush: Brush, scene: MapScene) => void;
