import type { Color, Layer as DeckLayer } from "@deck.gl/core";
import { DataFilterExtension } from "@deck.gl/extensions";
import { PathLayer, ScatterplotLayer, SolidPolygonLayer } from "@deck.gl/layers";
import { colorAt, numberAt, partCount, rowOf, vertexHeights } from "../../spec/shapes.js";
import { faded, LIGHT, mix } from "../../spec/theme.js";
import type { Colors, FeatureLayer, Numbers, Points, Rgba } from "../../spec/types.js";
import { type HairlineData, HairlineLayer, hairlineData } from "./hairline-layer.js";
import { FLAT, type Moment, type Painter } from "./painter.js";
import { polygonProps } from "./polygon-data.js";

type ByPart<T> = T | ((object: unknown, info: { index: number }) => T);

const TIME_FILTER = new DataFilterExtension({ filterSize: 1 });
const MATERIAL = {
  ambient: LIGHT.ambient,
  diffuse: LIGHT.diffuse,
  shininess: 1,
  specularColor: [0, 0, 0] as [number, number, number],
};
const UNPICKED_OPACITY = 0.22;

const numbersOf = (parts: Points, numbers: Numbers): ByPart<number> =>
  typeof numbers === "number" ? numbers : (_, { index }) => numberAt(numbers, rowOf(parts, index));

export class FeaturePainter implements Painter {
  private readonly areas: ReturnType<typeof polygonProps>;
  private readonly outlines: HairlineData | undefined;
  private readonly paths: { length: number; [key: string]: unknown };
  private readonly dots: { length: number; [key: string]: unknown };

  constructor(
    private readonly id: string,
    private readonly layer: FeatureLayer,
    private readonly ground: Rgba,
  ) {
    const { points, lines, polygons } = layer.shapes;
    this.areas = polygonProps(polygons, layer.elevation === undefined ? undefined : vertexHeights(layer));
    this.outlines = layer.outline && layer.elevation === undefined ? hairlineData(polygons) : undefined;
    this.paths = {
      length: partCount(lines),
      startIndices: lines.starts,
      attributes: { getPath: { value: lines.positions, size: 2 } },
    };
    this.dots = { length: partCount(points), attributes: { getPosition: { value: points.positions, size: 2 } } };
  }

  rowAt(layerId: string, part: number): number | undefined {
    const kind = (["points", "lines", "polygons"] as const).find((name) => layerId === `${this.id}-${name}`);
    return kind && rowOf(this.layer.shapes[kind], part);
  }

  paint({ time, picked }: Moment): DeckLayer[] {
    const { layer } = this;
    const { points, lines, polygons } = layer.shapes;
    const extruded = layer.elevation !== undefined;
    let pickedRows: Set<number> | undefined;
    const colorsOf = (parts: Points, colors: Colors, solid = false): ByPart<Color> => {
      if (!picked && !ArrayBuffer.isView(colors)) return colors;
      return (_, { index }) => {
        const row = rowOf(parts, index);
        const color = colorAt(colors, row);
        pickedRows ??= new Set(picked);
        if (!picked || pickedRows.has(row)) return color;
        return solid ? mix(this.ground, color, UNPICKED_OPACITY) : faded(color, UNPICKED_OPACITY);
      };
    };
    const common = (name: string, parts: Points): object => ({
      id: `${this.id}-${name}`,
      pickable: name !== "outlines",
      autoHighlight: name !== "outlines",
      highlightColor: [255, 255, 255, 90],
      parameters: name === "polygons" && extruded ? {} : FLAT,
      updateTriggers: { getColor: [picked], getFillColor: [picked], getLineColor: [picked] },
      ...(time &&
        layer.time && {
          extensions: [TIME_FILTER],
          filterRange: time.range,
          getFilterValue: (_: unknown, { index }: { index: number }) =>
            time.stepOf(layer.time!.values[rowOf(parts, index)]!),
        }),
    });
    const layers: DeckLayer[] = [];
    if (this.areas.data.length > 0) {
      const getFillColor = colorsOf(polygons, layer.fill, extruded);
      layers.push(
        new SolidPolygonLayer({
          ...common("polygons", polygons),
          ...this.areas,
          extruded,
          material: MATERIAL,

          getFillColor,
        }),
      );
      if (this.outlines)
        layers.push(
          new HairlineLayer({
            ...common("outlines", polygons),
            data: this.outlines,
            getColor: colorsOf(polygons, layer.outline!),
          }),
        );
    }
    if (this.paths.length > 0) {
      layers.push(
        new PathLayer({
          ...common("lines", lines),
          data: this.paths,
          _pathType: "open",
          positionFormat: "XY",
          widthUnits: "pixels",
          antialiasing: true,
          capRounded: true,
          jointRounded: true,
          getWidth: numbersOf(lines, layer.width),
          getColor: colorsOf(lines, layer.stroke),
        }),
      );
    }
    if (this.dots.length > 0) {
      layers.push(
        new ScatterplotLayer({
          ...common("points", points),
          data: this.dots,
          billboard: true,
          radiusUnits: layer.radius.units,
          radiusMinPixels: layer.radius.minPixels,
          radiusMaxPixels: layer.radius.maxPixels,
          getRadius: numbersOf(points, layer.radius.values),
          getFillColor: colorsOf(points, layer.fill),
          stroked: layer.rim !== undefined,
          lineWidthUnits: "pixels",
          getLineWidth: 1 / devicePixelRatio,
          getLineColor: layer.rim ? colorsOf(points, layer.rim) : [0, 0, 0, 0],
        }),
      );
    }
    return layers;
  }
}
