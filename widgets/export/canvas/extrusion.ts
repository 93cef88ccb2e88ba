// Raised polygons, through a depth buffer: no order of painting is right for shapes that wrap around each other.
import { colorAt, eachPolygon, rowOf, trianglesOf } from "../../spec/shapes.js";
import { LIGHT } from "../../spec/theme.js";
import type { Colors, Polygons, Rgba } from "../../spec/types.js";
import { blend, type Surface, withPixels } from "./surface.js";

type Corner = readonly [x: number, y: number, nearness: number];

class DepthBuffer {
  readonly colors: Uint8ClampedArray;
  private readonly nearness: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.colors = new Uint8ClampedArray(4 * width * height);
    this.nearness = new Float32Array(width * height);
  }

  fill([ax, ay, az]: Corner, [bx, by, bz]: Corner, [cx, cy, cz]: Corner, color: Rgba): void {
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (area === 0) return;
    const slopeX = ((bz - az) * (cy - ay) - (cz - az) * (by - ay)) / area;
    const slopeY = ((cz - az) * (bx - ax) - (bz - az) * (cx - ax)) / area;
    const bottom = Math.min(this.height, Math.max(ay, by, cy));
    for (let y = Math.max(0, Math.ceil(Math.min(ay, by, cy))); y < bottom; y++) {
      let [left, right] = [Infinity, -Infinity];
      const cross = (x0: number, y0: number, x1: number, y1: number): void => {
        if (y0 <= y === y1 <= y) return;
        const x = x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
        left = Math.min(left, x);
        right = Math.max(right, x);
      };
      cross(ax, ay, bx, by);
      cross(bx, by, cx, cy);
      cross(cx, cy, ax, ay);
      for (let x = Math.max(0, Math.ceil(left)); x < Math.min(this.width, right); x++) {
        const cell = y * this.width + x;
        const nearness = Math.fround(az + (x - ax) * slopeX + (y - ay) * slopeY);
        if (nearness < this.nearness[cell]!) continue;
        this.nearness[cell] = nearness;
        for (let part = 0; part < 4; part++) this.colors[4 * cell + part] = color[part]!;
      }
    }
  }
}

function lit([red, green, blue, alpha]: Rgba, east: number, north: number, up: number): Rgba {
  const facing = (east * LIGHT.toSun[0] + north * LIGHT.toSun[1] + up * LIGHT.toSun[2]) / Math.hypot(east, north, up);
  const light = LIGHT.ambient + LIGHT.diffuse * Math.max(0, facing);
  return [red * light, green * light, blue * light, alpha];
}

export function drawExtruded(surface: Surface, polygons: Polygons, fill: Colors, heights: Float32Array): void {
  const { projector, pixelRatio } = surface;
  const { positions } = polygons;
  withPixels(surface, (pixels, width, height) => {
    // Four samples a pixel smooth the edges, while memory allows.
    const samples = width * height <= 6e6 ? 2 : 1;
    const buffer = new DepthBuffer(width * samples, height * samples);
    for (const shift of surface.shifts) {
      const corner = (vertex: number, metres: number): Corner => {
        projector.project(positions[2 * vertex]! + shift, positions[2 * vertex + 1]!, metres);
        return [projector.x * pixelRatio * samples - 0.5, projector.y * pixelRatio * samples - 0.5, projector.nearness];
      };
      eachPolygon(polygons, (part, edges) => {
        const color = colorAt(fill, rowOf(polygons, part));
        for (let ring = 1; ring < edges.length; ring++) {
          for (let a = edges[ring - 1]!; a < edges[ring]! - 1; a++) {
            const north = positions[2 * a + 3]! - positions[2 * a + 1]!;
            const east = positions[2 * a + 2]! - positions[2 * a]!;
            const wall = lit(color, -north, east, 0);
            const [foot, top] = [corner(a, 0), corner(a + 1, heights[a + 1]!)];
            buffer.fill(foot, corner(a + 1, 0), top, wall);
            buffer.fill(foot, top, corner(a, heights[a]!), wall);
          }
        }
        const roof = trianglesOf(positions, edges).map((vertex) => corner(vertex, heights[vertex]!));
        for (let i = 0; i < roof.length; i += 3) buffer.fill(roof[i]!, roof[i + 1]!, roof[i + 2]!, lit(color, 0, 0, 1));
      });
    }
    const { colors } = buffer;
    for (let pixel = 0; pixel < width * height; pixel++) {
      const first = samples * (Math.floor(pixel / width) * buffer.width + (pixel % width));
      let [red, green, blue, cover] = [0, 0, 0, 0];
      for (let sample = 0; sample < samples * samples; sample++) {
        const at = 4 * (first + (sample >> 1) * buffer.width + (sample & 1));
        const alpha = colors[at + 3]!;
        red += colors[at]! * alpha;
        green += colors[at + 1]! * alpha;
        blue += colors[at + 2]! * alpha;
        cover += alpha;
      }
      if (cover > 0)
        blend(pixels, 4 * pixel, red / cover, green / cover, blue / cover, cover / (255 * samples * samples));
    }
  });
}
