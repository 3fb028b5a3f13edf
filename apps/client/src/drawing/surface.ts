import { type Box, type Point, RADIANS } from '@datablock/core';
import { OrthographicView } from '@deck.gl/core';
import { firstValueFrom, Subject } from 'rxjs';
import type { Color } from '../store/theme.ts';
import { Atlas, type Shape } from './atlas.ts';
import { type Canvas, managedCanvas } from './canvas.ts';
import { QuadLayer } from './quad-layer.ts';
import { packColor, Quads } from './quads.ts';
import { BLEED_PX, fontLoaded, type TextLine } from './text.ts';

/** Old traffic must not pass for live. deck.gl applies a gamma to opacity, so this looks like a third. */
export const STALE_OPACITY = 0.1;

/** Paints in CSS pixels, y down. What comes later is on top. */
export interface Brush {
  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void;
  /** Centred on x and y, and turned clockwise. */
  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number, scale?: number): void;
  box(box: Box, color: Color, opacity: number): void;
  /** On whole device pixels, to be crisp. */
  text(line: TextLine, left: number, top: number, color: Color, opacity: number): void;
}

export type Paint = (brush: Brush) => void;

/** A transparent canvas that is painted afresh, in screen pixels, whenever something on it changes. */
export class Surface implements Brush {
  /** After this, the surface is blank or out of place until it is drawn again. */
  readonly resized = new Subject<void>();
  readonly #quads = new Quads();
  /** Undefined while the WebGL context is lost. */
  #canvas: Canvas<OrthographicView> | undefined;
  #atlas!: Atlas;
  /** What the canvas was last set up for. */
  #shown: { layer: QuadLayer; width: number; height: number } | undefined;
  /** What the first quads were painted by, and for which atlas. */
  #kept: { beneath: Paint | undefined; atlas: Atlas; length: number } | undefined;
  /** Device pixels to a CSS pixel. A canvas has a whole number of them, so these are not quite the pixel ratio. */
  #scaleX = 1;
  #scaleY = 1;

  /** Fills `parent`. While WebGL cannot be had, `onError` is told and the promise stays pending. */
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
      // Makes room by forgetting the shapes that are no longer used.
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
    // The pen's middle row, out to the blank pixels on either side, which smooth the line's edges.
    const row = { x: sprite.x - 0.5, y: sprite.y + sprite.h / 2, w: sprite.w + 1, h: 0 };
    const across = row.w / this.#atlas.ratio / 2 / length;
    const rgba = packColor(color, opacity);
    this.#quads.add(row, x1 + alongX, y1 + alongY, alongY * across, -alongX * across, alongX, alongY, rgba);
  }

  shape(shape: Shape, x: number, y: number, degrees: number, color: Color, opacity: number, scale = 1): void {
    const sprite = this.#atlas.sprite(shape);
    if (!sprite) return;
    const cos = ((degrees === 0 ? 1 : Math.cos(degrees * RADIANS)) * scale) / 2;
    const sin = ((degrees === 0 ? 0 : Math.sin(degrees * RADIANS)) * scale) / 2;
    this.#quads.add(
      sprite,
      x,
      y,
      shape.w * cos,
      shape.w * sin,
      -shape.h * sin,
      shape.h * cos,
      packColor(color, opacity),
    );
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
    const rgba = packColor(color, opacity);
    const pixelW = 1 / scaleX;
    const pixelH = 1 / scaleY;
    for (const { shape, x } of line) {
      const sprite = this.#atlas.sprite(shape);
      if (!sprite) continue;
      const right = (sprite.w * pixelW) / 2;
      const down = (sprite.h * pixelH) / 2;
      const middle = (startX + Math.round(x * scaleX)) * pixelW + right;
      this.#quads.add(sprite, middle, startY + down, right, 0, 0, down, rgba);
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
