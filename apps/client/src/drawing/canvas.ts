import { Deck, type DeckProps, type View } from '@deck.gl/core';

/** A Deck that draws when it is told to, so that stacked canvases show the same instant. */
export class Canvas<V extends View> extends Deck<V> {
  constructor(props: DeckProps<V>) {
    // Layers lie flat in their order, and smooth their own edges. Both save much where there is no GPU.
    super({
      deviceProps: { webgl: { antialias: false, depth: false } },
      parameters: { depthCompare: 'always', depthWriteEnabled: false },
      ...props,
    });
  }

  drawNow(props: DeckProps<V>): void {
    this.setProps(props);
    this.layerManager?.updateLayers();
    this.redraw();
  }
}
