/** What the layer for deck.gl and the control for MapLibre have in common for their users. */

/** A label that a frame shows, in CSS pixels from the map's top left corner. */
export interface LabelBox<T> {
  object: T;
  left: number;
  top: number;
  w: number;
  h: number;
}

export const DEFAULT_FONT = { family: 'system-ui, sans-serif', size: 12 };
