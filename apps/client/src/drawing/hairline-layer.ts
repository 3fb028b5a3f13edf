import { type LonLat, toWorld } from '@datablock/core';
import { quadIndices } from '@datablock/layers';
import { Layer, project32, type UpdateParameters } from '@deck.gl/core';
import { Geometry, Model } from '@luma.gl/engine';
import type { Color } from '../store/theme.ts';

const block = `layout(std140) uniform hairlineUniforms {
  vec3 color;
  float width;
} hairline;`;
const uniforms = {
  name: 'hairline',
  vs: block,
  fs: block,
  uniformTypes: { color: 'vec3<f32>', width: 'f32' },
} as const;

// The `side` attribute holds the segment's unit normal, and then 1 or -1 for the side that the vertex is on.
const vs = `#version 300 es
in vec2 place;
in vec3 side;
out float vAcross;
out float vReach;
void main() {
  vReach = (hairline.width * project.devicePixelRatio + 1.0) / 2.0;
  vAcross = side.z * vReach;
  vec2 offset = project_pixel_size(side.xy * vAcross / project.devicePixelRatio);
  gl_Position = project_position_to_clipspace(vec3(place, 0.0), vec3(0.0), vec3(offset, 0.0));
}`;

const fs = `#version 300 es
precision highp float;
in float vAcross;
in float vReach;
out vec4 fragColor;
void main() {
  fragColor = vec4(hairline.color, min(vReach - abs(vAcross), 1.0));
}`;

/**
 * Draws smooth lines one pixel wide, or a few. Without a GPU it is many times faster than the instanced PathLayer, as
 * bench/stock.bench.ts measures.
 */
export class HairlineLayer extends Layer<{ lines: LonLat[][]; color: Color; width?: number }> {
  static override layerName = 'HairlineLayer';
  declare state: { model?: Model };

  initializeState(): void {}

  override updateState({ props, oldProps }: UpdateParameters<this>): void {
    if (this.state.model && props.lines === oldProps.lines) return;
    this.state.model?.destroy();
    this.state.model = undefined;
    if (props.lines.length === 0) return;
    this.state.model = new Model(this.context.device, {
      ...(this.getShaders({ vs, fs, modules: [project32, uniforms] }) as object),
      id: this.id,
      isInstanced: false,
      geometry: geometryOf(props.lines),
    });
  }

  override draw(): void {
    const { color, width = 1 } = this.props;
    this.state.model?.shaderInputs.setProps({ hairline: { color: color.map((part) => part / 255), width } });
    this.state.model?.draw(this.context.renderPass);
  }
}

function geometryOf(lines: LonLat[][]): Geometry {
  const count = lines.reduce((sum, line) => sum + line.length - 1, 0);
  const [places, sides] = [new Float32Array(count * 8), new Float32Array(count * 12)];
  let segment = 0;
  for (const line of lines) {
    const points = line.map(([lon, lat]) => toWorld(lon, lat));
    for (let i = 1; i < line.length; i++, segment++) {
      // World y runs south and deck.gl's north, so swapping a segment's x and y gives its normal.
      const [x, y] = [points[i][1] - points[i - 1][1], points[i][0] - points[i - 1][0]];
      const length = Math.hypot(x, y) || 1;
      for (let corner = 0; corner < 4; corner++) {
        places.set(line[corner < 2 ? i - 1 : i], segment * 8 + corner * 2);
        sides.set([x / length, y / length, corner % 2 ? 1 : -1], segment * 12 + corner * 3);
      }
    }
  }
  return new Geometry({
    topology: 'triangle-list',
    indices: quadIndices(count),
    attributes: { place: { size: 2, value: places }, side: { size: 3, value: sides } },
  });
}
