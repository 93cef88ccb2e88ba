import type { Layer as DeckLayer } from "@deck.gl/core";
import { SolidPolygonLayer } from "@deck.gl/layers";
import { type BasemapColors, decodeBasemap } from "../../spec/basemap.js";
import { type HairlineData, HairlineLayer, hairlineData } from "./hairline-layer.js";
import { FLAT } from "./painter.js";
import { polygonProps } from "./polygon-data.js";

type Prepared = Record<"land" | "lakes", ReturnType<typeof polygonProps>> &
  Record<"borders" | "provinces", HairlineData>;

let prepared: Prepared | undefined;

function prepare(): Prepared {
  const { land, lakes, borders, provinces } = decodeBasemap(JSON.parse(BASEMAP_JSON));
  return {
    land: polygonProps(land),
    lakes: polygonProps(lakes),
    borders: hairlineData(borders),
    provinces: hairlineData(provinces),
  };
}

/** The bundled basemap. It is triangulated once for all the maps in a page. */
export function basemapLayers(colors: BasemapColors): DeckLayer[] {
  prepared ??= prepare();
  const shapes = prepared;
  const area = (id: "land" | "lakes"): DeckLayer =>
    new SolidPolygonLayer({ id, ...shapes[id], getFillColor: colors[id], parameters: FLAT });
  const line = (id: "borders" | "provinces"): DeckLayer =>
    new HairlineLayer({ id, data: shapes[id], getColor: colors[id], visible: colors[id][3] > 0, parameters: FLAT });
  return [area("land"), line("provinces"), area("lakes"), line("borders")];
}
