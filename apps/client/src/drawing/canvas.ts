import { Deck, type DeckProps, type View } from '@deck.gl/core';
import { Observable, retry, Subject, tap } from 'rxjs';

const NO_WEBGL =
  'The map cannot be drawn, because this browser offers no WebGL 2. Turn on graphics acceleration, or try another browser.';
/** A graphics driver that has been reset needs a moment before it gives a new context. */
const RETRY = { delay: 1000 };
/** Layers are flat and smooth their own edges, and doing without depth and antialiasing saves much without a GPU. */
const CONTEXT: WebGLContextAttributes = { antialias: false, depth: false };

/** This Deck draws only on demand, so that stacked canvases show the same instant. */
export class Canvas<V extends View> extends Deck<V> {
  declare device: NonNullable<DeckProps['device']>;

  readonly resized = new Subject<void>();

  /** Stops deck.gl's animation loop, which does work in every frame even if nothing is drawn. */
  takeOver(): void {
    this.animationLoop?.stop();
    // There are no widgets, but deck.gl would measure the page for them after each drawing, which forces a layout.
    if (this.widgetManager) this.widgetManager.onRedraw = () => undefined;
    const { onResize } = this.device.props;
    this.device.props.onResize = (...change) => {
      onResize(...change);
      this.drawNow({});
      this.resized.next();
    };
  }

  drawNow(props: DeckProps<V>): void {
    this.setProps(props);
    this.layerManager?.updateLayers();
    this.redraw();
  }
}

/**
 * Keeps a canvas in `parent`, and emits it when it is ready. After a lost WebGL context it emits undefined, and then a
 * new, blank canvas. `onError` is told if no canvas can be had.
 */
export function managedCanvas<V extends View>(
  parent: HTMLElement,
  props: DeckProps<V>,
  onError: (error: Error) => void,
): Observable<Canvas<V> | undefined> {
  return new Observable<Canvas<V> | undefined>((subscriber) => {
    const element = document.createElement('canvas');
    if (!element.getContext('webgl2', CONTEXT)) return subscriber.error(new Error(NO_WEBGL));
    const fail = (error?: Error) => {
      subscriber.next(undefined);
      subscriber.error(error);
    };
    element.addEventListener('webglcontextlost', () => fail());
    parent.append(element);
    const canvas: Canvas<V> = new Canvas({
      ...props,
      canvas: element,
      // Text is rasterised for devicePixelRatio, which an emulated screen's own pixel count contradicts.
      deviceProps: { createCanvasContext: { pixelSizeSource: 'css-dpr' } },
      parameters: { depthCompare: 'always', depthWriteEnabled: false },
      onLoad() {
        canvas.takeOver();
        subscriber.next(canvas);
      },
      onError(error) {
        // Errors from a lost context are not reported, because the next canvas mends them.
        if (!canvas.device?.isLost) onError(new Error(`The map could not be drawn. ${error.message}`));
      },
    });
    return () => {
      canvas.finalize();
      element.remove();
    };
  }).pipe(tap({ error: (error?: Error) => error && onError(error) }), retry(RETRY));
}
