import { Deck, type DeckProps, type View } from '@deck.gl/core';
import { Observable, retry, Subject, tap } from 'rxjs';

const NO_WEBGL =
  'The map cannot be drawn, because this browser offers no WebGL 2. Turn on graphics acceleration, or try another browser.';
/** A graphics driver that has been reset needs a moment. */
const RETRY = { delay: 1000 };
/** Layers lie flat in their order, and smooth their own edges. Both save much where there is no GPU. */
const CONTEXT: WebGLContextAttributes = { antialias: false, depth: false };

/** A Deck that draws when it is told to, so that stacked canvases show the same instant. */
export class Canvas<V extends View> extends Deck<V> {
  declare device: NonNullable<DeckProps['device']>;

  /** Its size or its pixel ratio has changed. */
  readonly resized = new Subject<void>();

  /** Once it has loaded, ends the work that deck.gl would do in every frame whether or not anything is drawn. */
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
 * Keeps a canvas in `parent`, and emits it when it is ready. When its WebGL context is lost, there is undefined and
 * then a new one, on which all has to be drawn afresh. `onError` is told, in a sentence, why there can be none.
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
      // Text is made for devicePixelRatio, and an emulated screen's own count of pixels disagrees with that.
      deviceProps: { createCanvasContext: { pixelSizeSource: 'css-dpr' } },
      parameters: { depthCompare: 'always', depthWriteEnabled: false },
      onLoad() {
        canvas.takeOver();
        subscriber.next(canvas);
      },
      onError(error) {
        // What fails for want of a context is put right by the next canvas.
        if (!canvas.device?.isLost) onError(new Error(`The map could not be drawn. ${error.message}`));
      },
    });
    return () => {
      canvas.finalize();
      element.remove();
    };
  }).pipe(tap({ error: (error?: Error) => error && onError(error) }), retry(RETRY));
}
