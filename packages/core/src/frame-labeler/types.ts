/** The public types of `datablock/labeler`. Lengths are pixels, with y pointing down. */

export interface FrameLabelerOptions {
  /** The size of the screen. A point outside it has no label. */
  width: number;
  height: number;
  /** The longest gap between a point and its label, from 6 to 500. The default is 12. */
  leader?: number;
  /** In declutter mode, at most this many labels show at a time. By default there is no cap. */
  maxLabels?: number;
  /** `'declutter'`, the default, hides labels that have no room. `'all'` shows all, with as little overlap as it can. */
  mode?: 'declutter' | 'all';
}

export interface LabelPoint {
  /** The id tells the same point from frame to frame, and is unique within a frame. */
  id: string | number;
  x: number;
  y: number;
  /** The size of the whole label. */
  w: number;
  h: number;
  /** The velocity, in pixels a second. If it is left out, it is estimated from the positions. */
  vx?: number;
  vy?: number;
  /** A smaller size that the label may take in a crowd, such as that of its first line. */
  short?: { w: number; h: number };
  /** What the label is worth, from 0 up. The default is 1. A label takes the room of any worth a quarter or less. */
  priority?: number;
}

/** `w` and `h` are those of the point, or of its `short`. */
export interface PlacedLabel {
  left: number;
  top: number;
  w: number;
  h: number;
  /** The opacity is above 0, and is below 1 while the label fades. */
  opacity: number;
}

export interface FrameLabeler {
  /** Returns each point's label in the frame at this time, or null if it is hidden. Call it for every frame drawn. */
  place(seconds: number, points: readonly LabelPoint[]): (PlacedLabel | null)[];
  /** Says that the view has been panned, zoomed or turned since the last frame, so that this is not taken for motion. */
  viewChanged(): void;
  /** Changes some of the options, such as the size of the screen. Labels keep their places where they can. */
  setOptions(options: Partial<FrameLabelerOptions>): void;
  /**
   * For a host that draws only on demand: the seconds after the last frame at which another is due, even if no point
   * moves. It is 0 during a fade or a glide, and Infinity once the labels have settled.
   */
  readonly nextFrameIn: number;
}
