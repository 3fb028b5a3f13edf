import { Deck, type DeckProps, type View } from '@deck.gl/core';

/** A Deck that draws when it is told to, so that stacked canvases show the same instant. */
export class Canvas<V extends View> extends Deck<V> {
  constructor(props: DeckProps<V>) {
    super({
      deviceProps: {
        // Layers lie flat in their order, and smooth their own edges. Both save much where there is no GPU.
        webgl: { antialias: false, depth: false },
        // Text is made for devicePixelRatio, and an emulated screen's own count of pixels disagrees with that.
        createCanvasContext: { pixelSizeSource: 'css-dpr' },
      },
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
