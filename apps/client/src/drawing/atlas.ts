import type { DeckProps } from '@deck.gl/core';

export type Device = NonNullable<DeckProps['device']>;

/** A picture in one colour, which is chosen when it is painted. */
export interface Shape {
  /** Shapes with the same key must look the same. */
  key: string;
  /** In CSS pixels. */
  w: number;
  h: number;
  /** Atlas pixels to a device pixel: 1 for text, which is copied pixel for pixel, and 2 for what is turned. */
  oversampling: number;
  /** Draws in CSS pixels, from the top left corner. */
  draw(context: CanvasRenderingContext2D): void;
  /** The atlas's note of where it last found this shape, which saves a look-up for each one painted. */
  sprite?: Sprite & { generation: unknown };
}

/** Where a shape is in the atlas, in its pixels. */
export interface Sprite {
  x: number;
  y: number;
  w: number;
  h: number;
}

/** Keeps a sprite's neighbours from bleeding into it. */
const GUTTER_PX = 1;

/** A texture that takes in shapes as they are first needed, drawn by the browser for one pixel ratio. */
export class Atlas {
  readonly texture: ReturnType<Device['createTexture']>;
  readonly ratio: number;
  /** A shape has been turned away. */
  full = false;
  #sprites = new Map<string, Shape['sprite']>();
  readonly #context: CanvasRenderingContext2D;
  #shelf = { x: 0, y: 0, h: 0 };

  constructor(device: Device, ratio: number) {
    // Room for over a thousand names that have to be drawn whole.
    const side = Math.min(ratio > 1.5 ? 4096 : 2048, device.limits.maxTextureDimension2D);
    this.texture = device.createTexture({
      width: side,
      height: side,
      sampler: { minFilter: 'linear', magFilter: 'linear' },
    });
    this.ratio = ratio;
    this.#context = document
      .createElement('canvas')
      .getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  }

  sprite(shape: Shape): Sprite | undefined {
    if (shape.sprite?.generation === this.#sprites) return shape.sprite;
    return (shape.sprite = this.#sprites.get(shape.key) ?? this.#add(shape));
  }

  clear(): void {
    this.#sprites = new Map();
    this.#shelf = { x: 0, y: 0, h: 0 };
    this.full = false;
  }

  #add(shape: Shape): Shape['sprite'] {
    const scale = this.ratio * shape.oversampling;
    const [w, h] = [Math.ceil(shape.w * scale), Math.ceil(shape.h * scale)];
    const [width, height] = [w + 2 * GUTTER_PX, h + 2 * GUTTER_PX];
    if (this.#shelf.x + width > this.texture.width) this.#shelf = { x: 0, y: this.#shelf.y + this.#shelf.h, h: 0 };
    const { x, y } = this.#shelf;
    if (y + height > this.texture.height) {
      this.full = true;
      return undefined;
    }
    this.#shelf = { x: x + width, y, h: Math.max(this.#shelf.h, height) };

    const context = this.#context;
    // Setting the size also clears the canvas and its state.
    Object.assign(context.canvas, { width, height });
    context.fillStyle = context.strokeStyle = 'white';
    context.translate(GUTTER_PX, GUTTER_PX);
    context.rect(0, 0, w, h);
    context.clip();
    context.beginPath();
    // A shape that turns about its centre must fill its sprite exactly, and text must not be stretched.
    if (shape.oversampling > 1) context.scale(w / shape.w, h / shape.h);
    else context.scale(scale, scale);
    shape.draw(context);
    this.texture.copyExternalImage({ image: context.canvas, x, y, width, height });

    const sprite = { x: x + GUTTER_PX, y: y + GUTTER_PX, w, h, generation: this.#sprites };
    this.#sprites.set(shape.key, sprite);
    return sprite;
  }
}

/** `path` is SVG path data in pixels about the centre, pointing up. It is filled unless it has a `stroke` width. */
export function shapeOf(path: string, side: number, stroke = 0): Shape {
  return {
    key: `symbol ${stroke} ${path}`,
    w: side,
    h: side,
    oversampling: 2,
    draw(context) {
      context.translate(side / 2, side / 2);
      Object.assign(context, { lineWidth: stroke, lineJoin: 'round', lineCap: 'round' });
      context[stroke ? 'stroke' : 'fill'](new Path2D(path));
    },
  };
}

export const circle = (radius: number) => `M0 ${radius}a${radius} ${radius} 0 1 1 .01 0z`;
