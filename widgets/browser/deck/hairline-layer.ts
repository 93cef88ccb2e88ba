// Lines one device pixel wide, drawn as GL lines. For borders they cost a small part of what PathLayer's do.
import { type Accessor, type Color, Layer, project32, type UpdateParameters } from "@deck.gl/core";
import { Model } from "@luma.gl/engine";
import type { Lines, Polygons } from "../../spec/types.js";

const vs = `#version 300 es
in vec3 positions;
in vec3 positions64Low;
in vec4 colors;
out vec4 vColor;
void main(void) {
  geometry.worldPosition = positions;
  gl_Position = project_position_to_clipspace(positions, positions64Low, vec3(0.), geometry.position);
  DECKGL_FILTER_GL_POSITION(gl_Position, geometry);
  vColor = colors;
  DECKGL_FILTER_COLOR(vColor, geometry);
}`;

const fs = `#version 300 es
precision highp float;
in vec4 vColor;
out vec4 fragColor;
void main(void) {
  fragColor = vColor;
  DECKGL_FILTER_COLOR(fragColor, geometry);
}`;

export interface HairlineData {
  readonly length: number;
  readonly startIndices: Uint32Array;
  readonly attributes: { readonly indices: Uint32Array; readonly getPosition: { value: Float64Array; size: 2 } };
}

export function hairlineData(parts: Lines | Polygons): HairlineData {
  const runs = "rings" in parts ? parts.rings : parts.starts;
  const indices = new Uint32Array(parts.positions.length - 2 * (runs.length - 1));
  for (let run = 1, at = 0; run < runs.length; run++) {
    for (let vertex = runs[run - 1]! + 1; vertex < runs[run]!; vertex++) {
      indices[at++] = vertex - 1;
      indices[at++] = vertex;
    }
  }
  return {
    length: parts.starts.length - 1,
    startIndices: parts.starts,
    attributes: { indices, getPosition: { value: parts.positions, size: 2 } },
  };
}

export class HairlineLayer extends Layer<{ data: HairlineData; getColor: Accessor<unknown, Color> }> {
  static override layerName = "HairlineLayer";
  static override defaultProps = { getColor: { type: "accessor", value: [0, 0, 0, 255] } };
  declare state: { model?: Model };

  initializeState(): void {
    this.getAttributeManager()!.add({
      indices: { size: 1, isIndexed: true, noAlloc: true, update() {} },
      positions: { size: 3, type: "float64", fp64: this.use64bitPositions(), accessor: "getPosition" },
      colors: { size: 4, type: "unorm8", accessor: "getColor" },
    });
  }

  override getNumInstances(): number {
    return this.props.data.startIndices.at(-1)!;
  }

  override getStartIndices(): Uint32Array {
    return this.props.data.startIndices;
  }

  override updateState(parameters: UpdateParameters<this>): void {
    super.updateState(parameters);
    if (!parameters.changeFlags.extensionsChanged) return;
    const attributes = this.getAttributeManager()!;
    this.state.model?.destroy();
    this.state.model = new Model(this.context.device, {
      ...this.getShaders({ vs, fs, modules: [project32], defines: { NON_INSTANCED_MODEL: 1 } }),
      id: this.props.id,
      topology: "line-list",
      bufferLayout: attributes.getBufferLayouts({ isInstanced: false }),
      isIndexed: true,
    });
    attributes.invalidateAll();
  }

  override draw(): void {
    this.state.model!.setVertexCount(this.props.data.attributes.indices.length);
    this.state.model!.draw(this.context.renderPass);
  }
}
