import { type Box, type Point, RADIANS } from '@datablock/core';
import { OrthographicView } from '@deck.gl/core';
import { firstValueFrom, Subject } from 'rxjs';
import type { Color } from '../store/theme.ts';
import { Atlas, type Shape } from './atlas.ts';
import { type Canvas, managedCanvas } from './canvas.ts';
import { QuadLayer } from './quad-layer.ts';
import { packColor, Quads } from './quads.ts';
import { BLEED_PX, fontLoaded, type TextLine } from './text.ts';

/** Stale traffic is dimmed so as not to pass for live. With deck.gl's gamma, this opacity looks like a third. */
export const STALE_OPACITY = 0.1;

/** A brush paints in CSS pixels, with y down. What is painted later is on top. */
export interface Brush {
  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void;
  /** Paints a shape centred on x and y, and rotated clockwise. */
  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number, scale?: number): void;
  box(box: Box, color: Color, opacity: number): void;
  /** Paints text on whole device pixels, so that it is crisp. */
  text(line: TextLine, left: number, top: number, color: Color, opacity: number): void;
}

export type Paint = (brush: Brush) => void;

/** A surface is a transparent canvas that is repainted, in screen pixels, whenever something on it changes. */
export class Surface implements Brush {
  /** After a resize, the surface is blank or out of place until it is drawn again. */
  readonly resized = new Subject<void>();
  readonly #quads = new Quads();
  /** There is no canvas while the WebGL context is lost. */
  #canvas: Canvas<OrthographicView> | undefined;
  #atlas!: Atlas;
  #shown: { layer: QuadLayer; width: number; height: number } | undefined;
  /** The first `length` quads were painted by `beneath`, and are reused while it and the atlas stay the same. */
  #kept: { beneath: Paint | undefined; atlas: Atlas; length: number } | undefined;
  /** A canvas has a whole number of device pixels, so its scale is not quite the pixel ratio. */
  #scaleX = 1;
  #scaleY = 1;

  /** Opens a surface that fills `parent`. Without WebGL, `onError` is told and the promise stays pending. */
  static async open(parent: HTMLDivElement, onError: (error: Error) => void): Promise<Surface> {
    const surface = new Surface();
    const ready = Promise.all([firstValueFrom(surface.resized), fontLoaded()]);
    const props = { views: new OrthographicView(), viewState: { target: [0, 0] as Point, zoom: 0 } };
    managedCanvas(parent, props, onError).subscribe((canvas) => {
      surface.#canvas = canvas;
      if (!canvas) return;
      surface.#atlas = new Atlas(canvas.device, devicePixelRatio);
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
    if (!this.#canvas) return;
    const { width, height, device } = this.#canvas;
    const [bufferWidth, bufferHeight] = device.getDefaultCanvasContext().getDrawingBufferSize();
    [this.#scaleX, this.#scaleY] = [bufferWidth / width, bufferHeight / height];
    const outdated = this.#atlas.ratio === devicePixelRatio ? undefined : this.#atlas;
    if (outdated) this.#atlas = new Atlas(device, devicePixelRatio);

    this.#fill(paint, beneath);
    if (this.#atlas.full) {
      // Clearing a full atlas evicts the shapes that are no longer used.
      this.#atlas.clear();
      this.#kept = undefined;
      this.#fill(paint, beneath);
    }
    const [atlas, shown] = [this.#atlas, this.#shown];
    // The quads change in place, so deck.gl seldom has anything to compare or update.
    const sameSize = shown?.width === width && shown.height === height;
    if (sameSize && shown.layer.props.atlas === atlas && shown.layer.props.opacity === opacity)
      return shown.layer.drawAgain();
    const layer = new QuadLayer({ id: 'quads', quads: this.#quads, atlas, opacity });
    this.#shown = { layer, width, height };
    this.#canvas.drawNow({ viewState: { target: [width / 2, height / 2], zoom: 0 }, layers: [layer] });
    outdated?.texture.destroy();
  }

  #fill(paint: Paint, beneath: Paint | undefined): void {
    const [kept, atlas] = [this.#kept, this.#atlas];
    if (kept?.atlas === atlas && kept.beneath === beneath) {
      this.#quads.cutTo(kept.length);
    } else {
      this.#quads.cutTo(0);
      beneath?.(this);
      this.#kept = { beneath, atlas, length: this.#quads.length };
    }
    paint(this);
  }

  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void {
    const sprite = this.#atlas.sprite(penOf(width));
    const alongX = (x2 - x1) / 2;
    const alongY = (y2 - y1) / 2;
    const length = Math.sqrt(alongX * alongX + alongY * alongY);
    if (!sprite || length === 0) return;
    // A line stretches the pen's middle row, with a blank half pixel on each side to smooth its edges.
    const row = { x: sprite.x - 0.5, y: sprite.y + sprite.h / 2, w: sprite.w + 1, h: 0 };
    const across = row.w / this.#atlas.ratio / 2 / length;
    const ink = packColor(color, opacity);
    this.#quads.add(row, x1 + alongX, y1 + alongY, alongY * across, -alongX * across, alongX, alongY, ink);
  }

  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number, scale = 1): void {
    const sprite = this.#atlas.sprite(shape);
    if (!sprite) return;
    const cos = ((degrees === 0 ? 1 : Math.cos(degrees * RADIANS)) * scale) / 2;
    const sin = ((degrees === 0 ? 0 : Math.sin(degrees * RADIANS)) * scale) / 2;
    const ink = packColor(color, opacity);
    this.#quads.add(sprite, x, y, shape.w * cos, shape.w * sin, -shape.h * sin, shape.h * cos, ink);
  }

  box({ left, top, w, h }: Box, color: Color, opacity: number): void {
    const sprite = this.#atlas.sprite(penOf(4));
    if (!sprite) return;
    const middle = { x: sprite.x + sprite.w / 2, y: sprite.y + sprite.h / 2, w: 0, h: 0 };
    this.#quads.add(middle, left + w / 2, top + h / 2, w / 2, 0, 0, h / 2, packColor(color, opacity));
  }

  text(line: TextLine, left: number, top: number, color: Color, opacity: number): void {
    const scaleX = this.#scaleX;
    const scaleY = this.#scaleY;
    // The line is snapped as a whole, so that its letters do not shuffle as it moves.
    const startX = Math.round(left * scaleX) - Math.round(BLEED_PX * scaleX);
    const startY = Math.round((top - BLEED_PX) * scaleY) / scaleY;
    const ink = packColor(color, opacity);
    const pixelW = 1 / scaleX;
    const pixelH = 1 / scaleY;
    for (const { shape, x } of line) {
      const sprite = this.#atlas.sprite(shape);
      if (!sprite) continue;
      const right = (sprite.w * pixelW) / 2;
      const down = (sprite.h * pixelH) / 2;
      const middle = (startX + Math.round(x * scaleX)) * pixelW + right;
      this.#quads.add(sprite, middle, startY + down, right, 0, 0, down, ink);
    }
  }
}

const pens = new Map<number, Shape>();

function penOf(w: number): Shape {
  const pen = pens.get(w) ?? {
    key: `pen ${w}`,
    w,
    h: 4,
    oversampling: 1,
    draw: (context) => context.fillRect(0, 0, w, 4),
  };
  pens.set(w, pen);
  return pen;
}
