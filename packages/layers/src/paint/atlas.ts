import type { DeckProps } from '@deck.gl/core';

export type Device = NonNullable<DeckProps['device']>;

/** A shape is a one-colour image, whose colour is chosen when it is painted. */
export interface Shape {
  /** Shapes with the same key must look the same. */
  key: string;
  w: number;
  h: number;
  /** Text has 1 atlas pixel for each device pixel, to stay crisp, and shapes that rotate have 2. */
  oversampling: number;
  /** Draws the shape in CSS pixels, which are also the unit of `w` and `h`, from its top left corner. */
  draw(context: CanvasRenderingContext2D): void;
  /** The atlas caches the shape's sprite here, which saves a look-up each time it is painted. */
  sprite?: Sprite & { generation: unknown };
}

export interface Sprite {
  x: number;
  y: number;
  w: number;
  h: number;
}

const GUTTER_PX = 1;
const MAX_HEIGHT_PX = 8192;
/** An atlas that is full again within this many paintings is too small for one frame of all its layers. */
const REFILL_PAINTINGS = 8;
/** When even the largest atlas cannot hold one painting, clearing it is tried again only after this many. */
const OVERFLOW_PAINTINGS = 120;
const shared = new WeakMap<Device, Atlas>();

/** A texture atlas rasterises each shape when it is first needed, for one pixel ratio. */
export class Atlas {
  /** The texture is replaced when the atlas grows. */
  texture: ReturnType<Device['createTexture']>;
  readonly ratio: number;
  /** This is set once a shape has not fitted. */
  #full = false;
  #overflows = false;
  /** Paintings are counted since the atlas was last empty. */
  #paintings = 0;
  #users = 0;
  #sprites = new Map<string, Shape['sprite']>();
  readonly #context: CanvasRenderingContext2D;
  #shelf = { x: 0, y: 0, h: 0 };

  /** The layers of one device share an atlas. The last of them to release it frees its texture. */
  static acquire(device: Device, ratio: number): Atlas {
    let atlas = shared.get(device);
    if (atlas?.ratio !== ratio || atlas.#users === 0) shared.set(device, (atlas = new Atlas(device, ratio)));
    atlas.#users++;
    return atlas;
  }

  release(): void {
    if (--this.#users === 0) this.texture.destroy();
  }

  /** Sprites hold for as long as this stays the same object. */
  get generation(): unknown {
    return this.#sprites;
  }

  private constructor(device: Device, ratio: number) {
    // The texture has room for over a thousand names that cannot be put together from glyphs.
    const side = Math.min(ratio > 1.5 ? 4096 : 2048, device.limits.maxTextureDimension2D);
    this.texture = blankTexture(device, side, side);
    this.ratio = ratio;
    this.#context = document
      .createElement('canvas')
      .getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  }

  sprite(shape: Shape): Sprite | undefined {
    if (shape.sprite?.generation === this.#sprites) return shape.sprite;
    return (shape.sprite = this.#sprites.get(shape.key) ?? this.#add(shape));
  }

  /** Call this after each painting. If a shape did not fit, it empties the atlas, and returns true to have all painted again. */
  makeRoom(): boolean {
    const paintings = ++this.#paintings;
    if (!this.#full) return false;
    const { device, width, height } = this.texture;
    if (paintings <= REFILL_PAINTINGS && 2 * height <= Math.min(MAX_HEIGHT_PX, device.limits.maxTextureDimension2D)) {
      this.texture.destroy();
      this.texture = blankTexture(device, width, 2 * height);
    } else if ((this.#overflows ||= paintings === 1) && paintings < OVERFLOW_PAINTINGS) return false;
    this.#sprites = new Map();
    this.#shelf = { x: 0, y: 0, h: 0 };
    [this.#full, this.#overflows, this.#paintings] = [false, false, 0];
    return true;
  }

  #add(shape: Shape): Shape['sprite'] {
    const scale = this.ratio * shape.oversampling;
    const [w, h] = [Math.ceil(shape.w * scale), Math.ceil(shape.h * scale)];
    const [width, height] = [w + 2 * GUTTER_PX, h + 2 * GUTTER_PX];
    if (Math.max(width, height) > this.texture.width) return undefined;
    if (this.#shelf.x + width > this.texture.width) this.#shelf = { x: 0, y: this.#shelf.y + this.#shelf.h, h: 0 };
    const { x, y } = this.#shelf;
    if (y + height > this.texture.height) {
      this.#full = true;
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

const blankTexture = (device: Device, width: number, height: number) =>
  device.createTexture({ width, height, sampler: { minFilter: 'linear', magFilter: 'linear' } });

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
