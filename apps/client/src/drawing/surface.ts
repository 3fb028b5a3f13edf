import type { Point } from '@datablock/core';
import { type Paint, PaintLayer } from '@datablock/layers';
import { OrthographicView } from '@deck.gl/core';
import { firstValueFrom, Subject } from 'rxjs';
import { type Canvas, managedCanvas } from './canvas.ts';
import { fontLoaded } from './text.ts';

/** Stale traffic is dimmed so as not to pass for live. With deck.gl's gamma, this opacity looks like a third. */
export const STALE_OPACITY = 0.1;

/** A surface is a transparent canvas that is repainted, in screen pixels, whenever something on it changes. */
export class Surface {
  /** After a resize, the surface is blank or out of place until it is drawn again. */
  readonly resized = new Subject<void>();
  /** There is no canvas while the WebGL context is lost. */
  #canvas: Canvas<OrthographicView> | undefined;

  /** Opens a surface that fills `parent`. Without WebGL, `onError` is told and the promise stays pending. */
  static async open(parent: HTMLDivElement, onError: (error: Error) => void): Promise<Surface> {
    const surface = new Surface();
    const ready = Promise.all([firstValueFrom(surface.resized), fontLoaded()]);
    const props = { views: new OrthographicView(), viewState: { target: [0, 0] as Point, zoom: 0 } };
    managedCanvas(parent, props, onError).subscribe((canvas) => {
      surface.#canvas = canvas;
      if (!canvas) return;
      canvas.resized.subscribe(() => surface.resized.next());
      surface.resized.next();
    });
    await ready;
    return surface;
  }

  /**
   * Replaces all that is on the surface. `paint` may be called twice. What `beneath` paints is kept for as long as it is
   * the same function.
   */
  draw(paint: Paint, opacity = 1, beneath?: Paint): void {
    this.#canvas?.drawNow({ layers: [new PaintLayer({ id: 'paint', paint, beneath, opacity })] });
  }
}
