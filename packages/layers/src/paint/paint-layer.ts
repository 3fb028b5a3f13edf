import { Layer, type LayerContext, picking, type Viewport } from '@deck.gl/core';
import { Model } from '@luma.gl/engine';
import { Atlas, type Device } from './atlas.ts';
import { Brush } from './brush.ts';
import { QUAD_WORDS, quadIndices, Quads, VERTEX_WORDS } from './quads.ts';

const screen = {
  name: 'screen',
  vs: 'layout(std140) uniform screenUniforms { vec2 size; } screen;',
  uniformTypes: { size: 'vec2<f32>' },
} as const;

const vs = `#version 300 es
in vec2 position;
in vec2 texel;
in vec4 ink;
out vec2 vTexel;
out vec4 vInk;
void main() {
  gl_Position = vec4((position / screen.size - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
  vTexel = texel;
  vInk = vec4(ink.rgb, ink.a * layer.opacity);
  picking_setPickingColor(texel.x < -1.0 ? round(ink.rgb * 255.0) : vec3(0.0));
}`;

const fs = `#version 300 es
precision highp float;
uniform sampler2D atlas;
in vec2 vTexel;
in vec4 vInk;
out vec4 fragColor;
void main() {
  float cover = texture(atlas, vTexel / vec2(textureSize(atlas, 0))).a;
  fragColor = picking_filterColor(vec4(vInk.rgb, vInk.a * cover));
}`;

const VERTEX_LAYOUT = {
  name: 'vertices',
  byteStride: VERTEX_WORDS * 4,
  attributes: [
    { attribute: 'position', format: 'float32x2', byteOffset: 0 } as const,
    { attribute: 'texel', format: 'float32x2', byteOffset: 8 } as const,
    { attribute: 'ink', format: 'unorm8x4', byteOffset: 16 } as const,
  ],
};
/** This is the value of luma.gl's Buffer.INDEX. */
const INDEX_USAGE = 0x10;

export type Paint = (brush: Brush) => void;
/** These are the parts of what deck.gl passes to a layer's `draw` that painting needs. */
export interface DrawPass {
  renderPass: Parameters<Model['draw']>[0];
  shaderModuleProps: { project: { viewport: Viewport; devicePixelRatio: number }; picking: { isActive: unknown } };
}
type GpuBuffer = ReturnType<Device['createBuffer']>;

/** Holds the GPU's side of a layer that paints in screen pixels, and draws all that is painted in one call. */
export class QuadRenderer {
  readonly model: Model;
  readonly #device: Device;
  readonly #quads = new Quads();
  #atlas: Atlas | undefined;
  #bound: Atlas['texture'] | undefined;
  #buffers: { capacity: number; vertices: GpuBuffer; indices: GpuBuffer } | undefined;
  /** The first `length` quads were painted by `beneath`, and are reused while it and their sprites stay the same. */
  #kept: { beneath: Paint | undefined; generation: unknown; length: number } | undefined;

  constructor(layer: Layer) {
    this.#device = layer.context.device;
    this.model = new Model(this.#device, {
      ...(layer.getShaders({ vs, fs, modules: [screen, picking] }) as object),
      id: layer.id,
      isInstanced: false,
      bufferLayout: [VERTEX_LAYOUT],
    });
  }

  /** `paint` may be called more than once. What `beneath` paints is kept for as long as it is the same function. */
  draw({ renderPass, shaderModuleProps }: DrawPass, paint: Paint, beneath?: Paint): void {
    const { viewport, devicePixelRatio: ratio } = shaderModuleProps.project;
    const { width, height } = viewport;
    const [atlas, quads, model] = [this.#atlasFor(ratio), this.#quads, this.model];
    const brush = new Brush(quads, atlas, Math.trunc(width * ratio) / width, Math.trunc(height * ratio) / height);
    do this.#fill(brush, atlas, paint, beneath);
    while (atlas.makeRoom());
    if (this.#bound !== atlas.texture) model.setBindings({ atlas: (this.#bound = atlas.texture) });
    if (quads.length === 0) return;
    const before = this.#buffers?.vertices;
    const vertices = this.#vertexBuffer(quads.capacity);
    vertices.write(...quads.take(vertices !== before));
    model.shaderInputs.setProps({ screen: { size: [width, height] } });
    // Older versions of luma.gl take the number of indices from the vertex count.
    model.setVertexCount(quads.length * 6);
    model.draw(renderPass);
  }

  /** deck.gl destroys the model, as that of any layer. */
  destroy(): void {
    this.#atlas?.release();
    this.#buffers?.vertices.destroy();
    this.#buffers?.indices.destroy();
  }

  #atlasFor(exactRatio: number): Atlas {
    // The exact ratio changes a little with each size of the canvas.
    const ratio = Math.round(exactRatio * 100) / 100;
    if (this.#atlas?.ratio === ratio) return this.#atlas;
    this.#atlas?.release();
    return (this.#atlas = Atlas.acquire(this.#device, ratio));
  }

  #fill(brush: Brush, { generation }: Atlas, paint: Paint, beneath: Paint | undefined): void {
    const kept = this.#kept;
    if (kept && kept.generation === generation && kept.beneath === beneath) {
      this.#quads.cutTo(kept.length);
    } else {
      this.#quads.cutTo(0);
      beneath?.(brush);
      this.#kept = { beneath, generation, length: this.#quads.length };
    }
    paint(brush);
  }

  #vertexBuffer(capacity: number): GpuBuffer {
    const old = this.#buffers;
    if (old?.capacity === capacity) return old.vertices;
    const vertices = this.#device.createBuffer({ byteLength: capacity * QUAD_WORDS * 4 });
    const indices = this.#device.createBuffer({ data: quadIndices(capacity), usage: INDEX_USAGE });
    this.model.setAttributes({ vertices });
    this.model.setIndexBuffer(indices);
    old?.vertices.destroy();
    old?.indices.destroy();
    this.#buffers = { capacity, vertices, indices };
    return vertices;
  }
}

/**
 * Paints in screen pixels each time deck.gl draws it. deck.gl's own layers are instanced, and WebGL without a GPU spends
 * about as long on each instance as on a draw call; bench/stock.bench.ts compares them.
 */
export class PaintLayer extends Layer<{ paint: Paint; beneath?: Paint }> {
  static override layerName = 'PaintLayer';
  declare state: { renderer: QuadRenderer; model: Model };

  initializeState(): void {
    const renderer = new QuadRenderer(this);
    this.state = { renderer, model: renderer.model };
  }

  override draw(pass: DrawPass): void {
    this.state.renderer.draw(pass, this.props.paint, this.props.beneath);
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    this.state.renderer.destroy();
  }
}
