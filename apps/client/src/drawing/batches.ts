/** Typed arrays that each frame fills in place, and that deck.gl takes as binary attributes. */
import { IconLayer, LineLayer } from '@deck.gl/layers';
import type { Color } from '../theme.ts';
import type { Atlas, Sprite } from './atlas.ts';

const FIRST_CAPACITY = 1024;
const NO_MAPPING = {};

class Column<Values extends Float32Array | Uint8Array> {
  values: Values;
  readonly #size: number;
  readonly #Values: new (length: number) => Values;

  constructor(Values: new (length: number) => Values, size: number) {
    this.values = new Values(FIRST_CAPACITY * size);
    this.#size = size;
    this.#Values = Values;
  }

  double(): void {
    const values = new this.#Values(this.values.length * 2);
    values.set(this.values);
    this.values = values;
  }

  attribute(rows: number) {
    return { value: this.values.subarray(0, rows * this.#size), size: this.#size };
  }
}

abstract class Batch {
  length = 0;
  #capacity = FIRST_CAPACITY;
  readonly #colors = new Column(Uint8Array, 4);
  protected abstract readonly columns: Record<string, Column<Float32Array>>;

  /** Returns the new row's index. */
  protected addRow(color: Color, opacity: number): number {
    if (this.length === this.#capacity) {
      for (const column of [this.#colors, ...Object.values(this.columns)]) column.double();
      this.#capacity *= 2;
    }
    const colors = this.#colors.values;
    const at = this.length * 4;
    colors[at] = color[0];
    colors[at + 1] = color[1];
    colors[at + 2] = color[2];
    colors[at + 3] = opacity * 255;
    return this.length++;
  }

  protected props(id: string) {
    // deck.gl cannot take an empty attribute.
    const rows = Math.max(this.length, 1);
    const attributes = {
      getColor: { ...this.#colors.attribute(rows), normalized: true },
      ...Object.fromEntries(Object.entries(this.columns).map(([name, column]) => [name, column.attribute(rows)])),
    };
    return { id, data: { length: rows, attributes }, visible: this.length > 0 };
  }
}

export class Lines extends Batch {
  protected readonly columns = {
    getSourcePosition: new Column(Float32Array, 2),
    getTargetPosition: new Column(Float32Array, 2),
    getWidth: new Column(Float32Array, 1),
  };

  add(x1: number, y1: number, x2: number, y2: number, width: number, color: Color, opacity: number): void {
    const row = this.addRow(color, opacity);
    const { getSourcePosition: from, getTargetPosition: to, getWidth } = this.columns;
    from.values[row * 2] = x1;
    from.values[row * 2 + 1] = y1;
    to.values[row * 2] = x2;
    to.values[row * 2 + 1] = y2;
    getWidth.values[row] = width;
  }

  layer(opacity: number): LineLayer {
    return new LineLayer({ ...this.props('lines'), opacity, antialiasing: true });
  }
}

export class Sprites extends Batch {
  protected readonly columns = {
    getPosition: new Column(Float32Array, 2),
    getSize: new Column(Float32Array, 1),
    getAngle: new Column(Float32Array, 1),
    // IconLayer's own attribute, which spares it a look-up for each sprite: anchor, frame, and whether it is a mask.
    instanceIconDefs: new Column(Float32Array, 7),
  };

  /** Centred on x and y, and turned clockwise. */
  add(sprite: Sprite, x: number, y: number, height: number, degrees: number, color: Color, opacity: number): void {
    const row = this.addRow(color, opacity);
    const { getPosition, getSize, getAngle, instanceIconDefs } = this.columns;
    getPosition.values[row * 2] = x;
    getPosition.values[row * 2 + 1] = y;
    getSize.values[row] = height;
    getAngle.values[row] = -degrees;
    const icons = instanceIconDefs.values;
    icons[row * 7 + 2] = sprite.x;
    icons[row * 7 + 3] = sprite.y;
    icons[row * 7 + 4] = sprite.w;
    icons[row * 7 + 5] = sprite.h;
    icons[row * 7 + 6] = 1;
  }

  layer(opacity: number, { texture }: Atlas): IconLayer {
    return new IconLayer({
      ...this.props('sprites'),
      opacity,
      iconAtlas: texture,
      iconMapping: NO_MAPPING,
      alphaCutoff: 0.01,
    });
  }
}
