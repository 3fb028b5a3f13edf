import { MAX_ZOOM, type View } from '@datablock/core';
import { Deck, type DeckProps, type MapView, type MapViewState } from '@deck.gl/core';
import { Observable, retry, tap } from 'rxjs';

const NO_WEBGL =
  'The map cannot be drawn, because this browser offers no WebGL 2. Turn on graphics acceleration, or try another browser.';
/** A graphics driver that has been reset needs a moment before it gives a new context. */
const RETRY = { delay: 1000 };
/** Layers are flat and smooth their own edges, and doing without depth and antialiasing saves much without a GPU. */
const CONTEXT: WebGLContextAttributes = { antialias: false, depth: false };

export function viewStateOf({ lon, lat, zoom, bearing }: View): MapViewState {
  return { longitude: lon, latitude: lat, zoom, bearing, minZoom: 0, maxZoom: MAX_ZOOM, maxPitch: 0 };
}

/**
 * Keeps a canvas in `parent`, and emits its Deck when that is ready. After a lost WebGL context it emits undefined, and
 * then a new, blank Deck. `onError` is told if no canvas can be had.
 */
export function managedCanvas(
  parent: HTMLElement,
  props: DeckProps<MapView>,
  onError: (error: Error) => void,
): Observable<Deck<MapView> | undefined> {
  return new Observable<Deck<MapView> | undefined>((subscriber) => {
    const canvas = document.createElement('canvas');
    const context = canvas.getContext('webgl2', CONTEXT);
    if (!context) return subscriber.error(new Error(NO_WEBGL));
    canvas.addEventListener('webglcontextlost', () => {
      subscriber.next(undefined);
      subscriber.error(undefined);
    });
    const deck: Deck<MapView> = new Deck({
      ...props,
      canvas,
      // Text is rasterised for devicePixelRatio, which an emulated screen's own pixel count contradicts.
      deviceProps: { createCanvasContext: { pixelSizeSource: 'css-dpr' } },
      // The cursor and the keyboard's focus belong to the view around the canvas, which outlives a lost context.
      getCursor: () => '',
      onLoad() {
        canvas.removeAttribute('tabindex');
        // Had the canvas a parent before now, deck.gl would measure that for widgets after each drawing, forcing a layout.
        parent.append(canvas);
        subscriber.next(deck);
      },
      onError(error) {
        // Errors from a lost context are not reported, because the next canvas mends them.
        if (!context.isContextLost()) onError(new Error(`The map could not be drawn. ${error.message}`));
      },
    });
    return () => {
      deck.finalize();
      canvas.remove();
    };
  }).pipe(tap({ error: (error?: Error) => error && onError(error) }), retry(RETRY));
}
