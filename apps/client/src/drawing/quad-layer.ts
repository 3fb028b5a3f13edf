import { Layer, project32 } from '@deck.gl/core';
import { Model } from '@luma.gl/engine';
import type { Atlas, Device } from './atlas.ts';
import { QUAD_WORDS, quadIndices, type Quads, VERTEX_WORDS } from './quads.ts';

const vs = `#version 300 es
in vec2 position;
in vec2 texel;
in vec4 ink;
out vec2 vTexel;
out vec4 vInk;
void main() {
  gl_Position = project.viewProjectionMatrix * vec4(project_position(vec3(position, 0.0)), 1.0) + project.center;
  vTexel = texel;
  vInk = vec4(ink.rgb, ink.a * layer.opacity);
}`;

const fs = `#version 300 es
precision highp float;
uniform sampler2D atlas;
in vec2 vTexel;
in vec4 vInk;
out vec4 fragColor;
void main() {
  fragColor = vec4(vInk.rgb, vInk.a * texture(atlas, vTexel / vec2(textureSize(atlas, 0))).a);
}`;

type GpuBuffer = ReturnType<Device['createBuffer']>;
/** This is the value of luma.gl's Buffer.INDEX. */
const INDEX_USAGE = 0x10;

/**
 * Draws all of a surface in one call. deck.gl's own layers are instanced, and WebGL without a GPU spends
 * about as long on each instance as on a draw call.
 */
export class QuadLayer extends Layer<{ quads: Quads; atlas: Atlas }> {
  static override layerName = 'QuadLayer';
  declare state: { model: Model; buffers?: { capacity: number; vertices: GpuBuffer; indices: GpuBuffer } };

  initializeState(): void {
    this.state.model = new Model(this.context.device, {
      ...(this.getShaders({ vs, fs, modules: [project32] }) as object),
      id: this.id,
      isInstanced: false,
      bufferLayout: [
        {
          name: 'vertices',
          byteStride: VERTEX_WORDS * 4,
          attributes: [
            { attribute: 'position', format: 'float32x2', byteOffset: 0 },
            { attribute: 'texel', format: 'float32x2', byteOffset: 8 },
            { attribute: 'ink', format: 'unorm8x4', byteOffset: 16 },
          ],
        },
      ],
    });
  }

  override updateState(): void {
    this.state.model.setBindings({ atlas: this.props.atlas.texture });
  }

  override draw(): void {
    this.#drawIn(this.context.renderPass);
  }

  /** Redraws the canvas with the quads as they now are, in the view and opacity that deck.gl last drew. */
  drawAgain(): void {
    const pass = this.context.device.beginRenderPass({
      clearColor: [0, 0, 0, 0],
      clearDepth: false,
      clearStencil: false,
    });
    this.#drawIn(pass);
    pass.end();
  }

  #drawIn(pass: Parameters<Model['draw']>[0]): void {
    const { quads } = this.props;
    if (quads.length === 0) return;
    const { model, buffers } = this.state;
    const buffer = this.#vertexBuffer(quads.capacity);
    buffer.write(...quads.take(buffer !== buffers?.vertices));
    model.setIndexCount(quads.length * 6);
    model.draw(pass);
  }

  #vertexBuffer(capacity: number): GpuBuffer {
    const { model, buffers } = this.state;
    if (buffers?.capacity === capacity) return buffers.vertices;
    const { device } = this.context;
    const vertices = device.createBuffer({ byteLength: capacity * QUAD_WORDS * 4 });
    const indices = device.createBuffer({ data: quadIndices(capacity), usage: INDEX_USAGE });
    model.setAttributes({ vertices });
    model.setIndexBuffer(indices);
    buffers?.vertices.destroy();
    buffers?.indices.destroy();
    this.state.buffers = { capacity, vertices, indices };
    return vertices;
  }
}
