import { call } from "../frame/columns/operands.js";
import type { DataFrame } from "../frame/dataframe.js";
import { namedArguments } from "../frame/options.js";
import { projecting } from "../frame/plans/derive.js";
import { literals, Planner, reference, renamed } from "../frame/plans/planner.js";
import type { SparkSession } from "../frame/spark-session.js";
import { stateOf } from "../frame/state.js";
import { readWkb } from "../geometry/wkb.js";
import { fromWKT } from "../geometry/wkt.js";
import type { FunctionEntry } from "../sql/function.js";
import { keep, projectOf } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { toRdd } from "./adapters.js";
import { attributesOf, filterShapes, mapRecords, type RecordSource, type Records, withAttributes } from "./records.js";
import { TAB_SEPARATED } from "./saving.js";
import { contentsOf, rddOf, type SpatialRDD } from "./spatial-rdd.js";

export interface RddReadOptions {
  /** Keeps the fields beside the geometry. The default is true. */
  carryOtherAttributes?: boolean;
  /** Keeps geometries that parse but are not valid, such as a polygon that crosses itself. The default is true. */
  allowInvalidGeometries?: boolean;
  /** Leaves out the lines that do not parse, where otherwise the read fails. The default is false. */
  skipSyntacticallyInvalidGeometries?: boolean;
}

/** Sedona's two flags, in its order, or the options. */
type ReadArguments =
  | [options?: RddReadOptions]
  | [allowInvalidGeometries: boolean, skipSyntacticallyInvalidGeometries?: boolean, options?: RddReadOptions];

const DEFAULTS: Required<RddReadOptions> = {
  allowInvalidGeometries: true,
  skipSyntacticallyInvalidGeometries: false,
  carryOtherAttributes: true,
};

function optionsOf(args: ReadArguments): Required<RddReadOptions> {
  const names = Object.keys(DEFAULTS) as (keyof RddReadOptions)[];
  const given = Object.entries(namedArguments<RddReadOptions>("A reader", args, names));
  return { ...DEFAULTS, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

function finish(source: RecordSource, options: Required<RddReadOptions>): SpatialRDD {
  const valid = options.allowInvalidGeometries ? source : filterShapes(source, (shape) => call("ST_IsValid", shape));
  return rddOf(
    mapRecords(valid, (records) => withAttributes(records, options.carryOtherAttributes ? attributesOf(records) : [])),
  );
}

const sourceOf = (df: DataFrame): RecordSource => contentsOf(toRdd(df)).source;

/** A function that tells whether `parse` accepts a text. SQL's own parsers fail the whole query. */
function parsesWith(name: string, parse: (text: string) => unknown): FunctionEntry {
  const js = (text: string): boolean => {
    try {
      return Boolean(parse(text));
    } catch {
      return false;
    }
  };
  return { name, help: "", example: "", hidden: true, signatures: [{ params: "text string", returns: "boolean", js }] };
}

interface TextFormat {
  readonly parser: string;
  readonly check: FunctionEntry;
}

const WKT: TextFormat = { parser: "ST_GeomFromWKT", check: parsesWith("parses_as_wkt", fromWKT) };
const WKB: TextFormat = {
  parser: "ST_GeomFromWKB",
  check: parsesWith("parses_as_wkb", (text) => /^([\da-f]{2})+$/i.test(text) && readWkb(Buffer.from(text, "hex"))),
};

function readText(
  sedona: SparkSession,
  path: string,
  column: number,
  { parser, check }: TextFormat,
  args: ReadArguments,
): SpatialRDD {
  const options = optionsOf(args);
  const { session, plan } = stateOf(
    sedona.read
      .format("csv")
      .options({ ...TAB_SEPARATED, multiLine: true })
      .load(path),
  );
  const { functions } = session;
  const planner = new Planner(session, {
    ...functions,
    get: (name) => (name === check.name ? check : functions.get(name)),
  });
  const records: RecordSource["records"] = async () => {
    const lines = await plan();
    const text = lines.output[column];
    if (!text)
      throw new Error(
        `${path} has ${lines.output.length} tab-separated columns, which count from 0, so there is no column ${column}.`,
      );
    const parses = call(check.name, reference(text));
    const skip = options.skipSyntacticallyInvalidGeometries;
    // The engine may parse before it filters, so the text is guarded as well.
    const guarded: Expression = skip ? call("case", parses, reference(text), ...literals(null)) : reference(text);
    const [parsed, shape] = await planner.append(
      skip ? await planner.filter(lines, parses) : lines,
      call(parser, guarded),
    );
    const attributes = lines.output.filter((other) => other !== text).map(keep);
    return { plan: projectOf(parsed, [renamed(shape!, "geometry"), ...attributes]), shapeIndex: 0 };
  };
  return finish({ planner, records }, options);
}

/** Reads shapefiles as an RDD. */
export const ShapefileReader = {
  /**
   * Reads a `.shp` file, or a folder of them.
   *
   * @example
   * const counties = (folder: string) => ShapefileReader.readToGeometryRDD(sedona, folder);
   */
  readToGeometryRDD(
    sedona: SparkSession,
    path: string,
    options?: Pick<RddReadOptions, "carryOtherAttributes">,
  ): SpatialRDD {
    return finish(sourceOf(sedona.read.format("shapefile").load(path)), optionsOf([options]));
  },
};

/** Reads GeoJSON as an RDD. */
export const GeoJsonReader = {
  /**
   * Reads a Feature from each line, or a whole FeatureCollection. Its properties become attributes.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsGeoJSON("features");
   * await GeoJsonReader.readToGeometryRDD(sedona, "features").collect();
   */
  readToGeometryRDD(sedona: SparkSession, path: string, ...args: ReadArguments): SpatialRDD {
    const options = optionsOf(args);
    const whole = sourceOf(sedona.open(path, { format: "geojson" }));
    if (!options.skipSyntacticallyInvalidGeometries) return finish(whole, options);
    // Only a file with a Feature on each line has parts that can be left out, and only one that fails needs it.
    const lines = sedona.read.format("geojson").option("mode", "DROPMALFORMED").load(path);
    const soundLines = sourceOf(
      projecting(lines, (columns) => [
        { kind: "name", parts: ["geometry"] },
        ...(columns.some(({ name, type }) => name === "properties" && type.kind === "struct")
          ? [{ kind: "star", qualifier: ["properties"] } as const]
          : []),
      ]),
    );
    const records = (): Promise<Records> =>
      whole.records().catch((error) => soundLines.records().catch(() => Promise.reject(error)));
    return finish({ ...whole, records }, options);
  },
};

/** Reads tab-separated text with a WKT column as an RDD. */
export const WktReader = {
  /**
   * Reads the geometry from `column`, counting from 0. The other columns become text attributes.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsWKT("wkt-lines");
   * await WktReader.readToGeometryRDD(sedona, "wkt-lines", 0, true, false).collect();
   */
  readToGeometryRDD(sedona: SparkSession, path: string, column = 0, ...args: ReadArguments): SpatialRDD {
    return readText(sedona, path, column, WKT, args);
  },
};

/** Reads tab-separated text with a column of hexadecimal WKB as an RDD. */
export const WkbReader = {
  /**
   * Reads the geometry from `column`, counting from 0. The other columns become text attributes.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsWKB("wkb-lines");
   * await WkbReader.readToGeometryRDD(sedona, "wkb-lines", 0, { carryOtherAttributes: false }).collect();
   */
  readToGeometryRDD(sedona: SparkSession, path: string, column = 0, ...args: ReadArguments): SpatialRDD {
    return readText(sedona, path, column, WKB, args);
  },
};
