import { OrthographicView } from '@deck.gl/core';
import { type Observable, Subject } from 'rxjs';
import type { Color } from '../theme.ts';
import { Atlas, type Device, type Shape } from './atlas.ts';
import { Lines, Sprites } from './batches.ts';
import { Canvas } from './canvas.ts';
import { BLEED_PX, fontLoaded, type TextLine } from './text.ts';

/** Paints in CSS pixels, y down. Lines lie under shapes and text; otherwise what comes later is on top. */
export interface Brush {
  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void;
  /** Centred on x and y, and turned clockwise. */
  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number): void;
  /** On whole device pixels, to be crisp. */
  text(line: TextLine, left: number, top: number, color: Color, opacity: number): void;
}

/** A transparent canvas that is painted afresh, in screen pixels, whenever something on it changes. */
export class Surface implements Brush {
  /** After this, what is on the surface is out of place until it is drawn again. */
  readonly resized: Observable<unknown>;
  readonly #canvas: Canvas<OrthographicView>;
  readonly #device: Device;
  readonly #lines = new Lines();
  readonly #sprites = new Sprites();
  #atlas: Atlas;
  /** Device pixels to a CSS pixel. A canvas has a whole number of them, so these are not quite the pixel ratio. */
  #scaleX = 1;
  #scaleY = 1;

  /** Fills `parent`. If WebGL cannot be had, `onError` is told and the promise stays pending. */
  static async open(parent: HTMLDivElement, onError: (error: Error) => void): Promise<Surface> {
    const font = fontLoaded();
    const surface = await new Promise<Surface>((resolve) => {
      let device: Device;
      const resized = new Subject<unknown>();
      const canvas: Canvas<OrthographicView> = new Canvas({
        id: 'surface',
        parent,
        views: new OrthographicView(),
        viewState: { target: [0, 0], zoom: 0 },
        onDeviceInitialized: (made) => (device = made),
        onLoad: () => resolve(new Surface(canvas, device, resized)),
        onResize: (size) => resized.next(size),
        onError,
      });
    });
    await font;
    return surface;
  }

  private constructor(canvas: Canvas<OrthographicView>, device: Device, resized: Observable<unknown>) {
    this.resized = resized;
    this.#canvas = canvas;
    this.#device = device;
    this.#atlas = new Atlas(device, devicePixelRatio);
  }

  /** Replaces all that is on the surface. `paint` may be called twice. */
  draw(paint: (brush: Brush) => void, opacity = 1): void {
    const { width, height } = this.#canvas;
    const [bufferWidth, bufferHeight] = this.#device.getDefaultCanvasContext().getDrawingBufferSize();
    [this.#scaleX, this.#scaleY] = [bufferWidth / width, bufferHeight / height];
    const outdated = this.#atlas.ratio === devicePixelRatio ? undefined : this.#atlas;
    if (outdated) this.#atlas = new Atlas(this.#device, devicePixelRatio);

    this.#fill(paint);
    if (this.#atlas.full) {
      // Makes room by forgetting the shapes that are no longer used.
      this.#atlas.clear();
      this.#fill(paint);
    }
    this.#canvas.drawNow({
      viewState: { target: [width / 2, height / 2], zoom: 0 },
      layers: [this.#lines.layer(opacity), this.#sprites.layer(opacity, this.#atlas)],
    });
    outdated?.texture.destroy();
  }

  #fill(paint: (brush: Brush) => void): void {
    this.#lines.length = this.#sprites.length = 0;
    paint(this);
  }

  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void {
    this.#lines.add(x1, y1, x2, y2, width, color, opacity);
  }

  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number): void {
    const sprite = this.#atlas.sprite(shape);
    if (sprite) this.#sprites.add(sprite, x, y, shape.h, degrees, color, opacity);
  }

  text(line: TextLine, left: number, top: number, color: Color, opacity: number): void {
    const [scaleX, scaleY] = [this.#scaleX, this.#scaleY];
    // The line is snapped as a whole, so that its letters do not shuffle as it moves.
    const startX = Math.round(left * scaleX) - Math.round(BLEED_PX * scaleX);
    const startY = Math.round((top - BLEED_PX) * scaleY);
    for (const { shape, x } of line) {
      const sprite = this.#atlas.sprite(shape);
      if (!sprite) continue;
      const centerX = (startX + Math.round(x * scaleX) + sprite.w / 2) / scaleX;
      this.#sprites.add(sprite, centerX, (startY + sprite.h / 2) / scaleY, sprite.h / scaleY, 0, color, opacity);
    }
  }
}
