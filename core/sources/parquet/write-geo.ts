// GeoParquet: WKB columns, and metadata that gives each one's types, box, CRS and covering.

import { quoteText } from "../../engines/duckdb/quote.js";
import { sridOfCrs } from "../../geometry/crs.js";
import { type Field, isFloating, isSpatial } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { GEOMETRY_TYPES } from "../geometry-facts.js";
import type { Options } from "../options.js";
import { freeName, indexOfField } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { crsDefinition, mainGeometry, withFixedSrids } from "../write/geometry-columns.js";
import type { Sink } from "../write/sink.js";
import type { GeoColumn } from "./footer.js";
import { parquetExtension, storedItems, writeParquet } from "./write.js";

const VERSIONS = ["1.0.0", "1.1.0", "2.0.0"] as const;
const EDGES = ["xmin", "ymin", "xmax", "ymax"];
/** Smaller than Parquet's usual, so that a window passes over more of a sorted file. */
const ROW_GROUP_SIZE = 32_768;

async function survey(column: string, { sql }: Rows, { engine, run }: Context): Promise<GeoColumn> {
  const edges = ["min(ST_XMin(g))", "min(ST_YMin(g))", "max(ST_XMax(g))", "max(ST_YMax(g))"];
  const finite = edges.map((edge) => `${edge} FILTER (isfinite(${edge.slice(3)}))`);
  const kinds = "list(DISTINCT ST_GeometryType(g)::VARCHAR || CASE WHEN ST_HasZ(g) THEN ' Z' ELSE '' END)";
  const [row] = await engine.rows(
    `SELECT [${finite}] AS bbox, ${kinds} AS kinds FROM (SELECT ${column} AS g FROM (${sql})) WHERE g IS NOT NULL`,
    run,
  );
  const spelled = (kind: string): string =>
    kind.replace(/^\w+/, (word) => GEOMETRY_TYPES.find((name) => name.toUpperCase() === word)!);
  const bbox = row!.bbox as number[];
  return {
    geometry_types: ((row!.kinds ?? []) as string[]).map(spelled).sort(),
    ...(bbox.every(Number.isFinite) ? { bbox } : {}),
  };
}

/** Undefined leaves the key out, which means longitude and latitude. Null means unknown. */
async function crsOf({ name, type }: Field, context: Context): Promise<object | null | undefined> {
  const given = context.options.text(`geoparquet.crs.${name}`, "geoparquet.crs")?.trim();
  if (given === "") return undefined;
  if (given === "null") return null;
  if (given?.startsWith("{")) {
    try {
      return JSON.parse(given);
    } catch (error) {
      throw new SourceError(`The option geoparquet.crs is not valid PROJJSON: ${(error as Error).message}`);
    }
  }
  const srid = given === undefined ? Number(isSpatial(type) && type.srid) : sridOfCrs(given);
  if (given !== undefined && srid === 0)
    throw new SourceError('The option geoparquet.crs must be PROJJSON or a code such as "EPSG:4326".');
  return srid === 0 ? null : JSON.parse((await crsDefinition(srid, context)).projjson);
}

/** The covering column that the options name for `name`, if they name one. */
function namedCovering(name: string, fields: readonly Field[], options: Options): Field | undefined {
  if (options.text("geoparquet.covering") !== undefined && fields.filter(({ type }) => isSpatial(type)).length > 1) {
    throw new SourceError(
      "With several geometry columns, set geoparquet.covering.COLUMN in place of geoparquet.covering.",
    );
  }
  const chosen = options.text(`geoparquet.covering.${name}`, "geoparquet.covering");
  if (chosen === undefined) return undefined;
  const field = fields[indexOfField(fields, chosen)];
  const members = field?.type.kind === "struct" ? field.type.fields : [];
  if (EDGES.every((edge) => members.some((member) => member.name === edge && isFloating(member.type)))) return field;
  throw new SourceError(
    `The covering "${chosen}" must be a struct column with the float or double fields ${EDGES.join(", ")}.`,
  );
}

function coveringOf(name: string, type?: Field["type"]): GeoColumn["covering"] {
  const heights =
    type?.kind === "struct" ? type.fields.map((field) => field.name).filter((edge) => /^z(min|max)$/.test(edge)) : [];
  return { bbox: Object.fromEntries([...EDGES, ...heights].map((edge) => [edge, [name, edge]])) };
}

/** The box in floats, each rounded outwards. */
function boxSql(column: string): string {
  const edges = EDGES.map((edge) => {
    const outwards = edge.endsWith("min") ? "'-inf'" : "'inf'";
    return `${edge}: nextafter(coalesce(TRY_CAST(ST_${edge}(${column}) AS FLOAT), ${outwards}::FLOAT), ${outwards}::FLOAT)`;
  });
  return `CASE WHEN NOT ST_IsEmpty(${column}) THEN {${edges}} END`;
}

export const geoParquetSink: Sink = {
  name: "geoparquet",
  readsTwice: true,
  extension: parquetExtension,
  prepare: withFixedSrids,
  async write(rows, path, context) {
    const [{ fields }, { options }] = [rows, context];
    const primary = fields[mainGeometry(fields, options, "GeoParquet")]!;
    const version = options.choice("geoparquet.version", VERSIONS, "1.1.0");
    const generates =
      version === "1.1.0" && options.choice("geoparquet.covering.mode", ["auto", "legacy"], "auto") === "auto";
    const [items, generated] = [storedItems(fields), [] as string[]];
    const columns = new Map<string, GeoColumn>();
    for (const [i, field] of fields.entries()) {
      if (!isSpatial(field.type)) continue;
      const crs = await crsOf(field, context);
      const named = namedCovering(field.name, fields, options);
      let covering = named && coveringOf(named.name, named.type);
      if (generates && !named) {
        generated.push(freeName(`${field.name}_bbox`, [...fields.map(({ name }) => name), ...generated]));
        items.push(boxSql(`c${i}`));
        covering = coveringOf(generated.at(-1)!);
      }
      if (version === "2.0.0") items[i] = crs ? `ST_SetCRS(c${i}, ${quoteText(JSON.stringify(crs))})` : `c${i}`;
      const edges = field.type.kind === "geography" ? "spherical" : undefined;
      columns.set(field.name, { encoding: "WKB", ...(await survey(`c${i}`, rows, context)), crs, edges, covering });
    }
    const geo = { version, primary_column: primary.name, columns: Object.fromEntries(columns) };
    await writeParquet(rows, path, { items, generated, metadata: { geo }, rowGroupSize: ROW_GROUP_SIZE }, context);
  },
};
