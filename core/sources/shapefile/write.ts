import { type FileHandle, open, writeFile } from "node:fs/promises";
import { crsOfSrid } from "../../geometry/crs.js";
import type { Geometry } from "../../geometry/types.js";
import { type DataType, INT, isNumeric, sridOf } from "../../sql/types.js";
import { notify, SourceError } from "../errors.js";
import { streamRows } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { stemOf } from "../storage/paths.js";
import { flatten } from "../write/flatten.js";
import { mainGeometry, withFixedSrids } from "../write/geometry-columns.js";
import type { Sink } from "../write/sink.js";
import { dbfColumns, dbfHeader, dbfNames, dbfRecord } from "./encode-dbf.js";
import { Bounds, encodeShape, type ShapeType, shapeCode } from "./encode-shape.js";
import { FILE_CODE, HEADER_BYTES } from "./shp.js";

const LARGEST_FILE = 2 ** 31 - 1;
const TOO_LARGE = "A shapefile holds at most 2 GB. Set maxRecordsPerFile, or save as geopackage.";
const VERTEX_BYTES = 16;
const VERSION = 1000;
const END_OF_TABLE = Buffer.from([0x1a]);
const BASES: Record<string, number> = {
  POINT: 1,
  MULTIPOINT: 8,
  LINESTRING: 3,
  MULTILINESTRING: 3,
  POLYGON: 5,
  MULTIPOLYGON: 5,
};

/** The writes that have reported their shortened names, which they do once however many files they make. */
const told = new WeakSet<object>();

async function shapeTypeOf({ sql }: Rows, { engine, run }: Context): Promise<ShapeType> {
  const [row] = await engine.rows(
    `SELECT list(DISTINCT ST_GeometryType(c0)::VARCHAR) AS kinds, bool_or(ST_HasZ(c0)) AS z, bool_or(ST_HasM(c0)) AS m, sum(ST_NPoints(c0))::DOUBLE AS vertices FROM (${sql}) WHERE NOT ST_IsEmpty(c0)`,
    run,
  );
  if (Number(row!.vertices) * VERTEX_BYTES > LARGEST_FILE) throw new SourceError(TOO_LARGE);
  const kinds = ((row!.kinds ?? []) as string[]).sort();
  const families = new Set(kinds.map((kind) => kind.replace("MULTI", "")));
  if (families.size > 1 || families.has("GEOMETRYCOLLECTION")) {
    throw new SourceError(
      `A shapefile holds only points, only lines or only polygons, and this frame has ${kinds.join(", ")}. Filter it, or save as geopackage.`,
    );
  }
  return { base: BASES[kinds[0] ?? "POINT"]!, z: row!.z === true, m: row!.m === true };
}

function fileHeader(length: number, type: ShapeType, bounds: Bounds): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeInt32BE(FILE_CODE);
  header.writeInt32BE(length / 2, 24);
  header.writeInt32LE(VERSION, 28);
  header.writeInt32LE(shapeCode(type), 32);
  for (const [i, value] of [...bounds.box, ...bounds.range(2), ...bounds.range(3)].entries())
    header.writeDoubleLE(value, 36 + i * 8);
  return header;
}

function pair(first: number, second: number): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeInt32BE(second, bytes.writeInt32BE(first));
  return bytes;
}

async function writeRecords(rows: Rows, files: readonly FileHandle[], context: Context): Promise<void> {
  const type = await shapeTypeOf(rows, context);
  const attributes = rows.fields.slice(1).map((field, i) => [field, `c${i + 1}`] as const);
  // Some programs refuse a table without fields, so one of record numbers stands in.
  const columns = await dbfColumns(
    attributes.length > 0 ? attributes : [[{ name: "FID", type: INT }, "2147483647"]],
    rows.sql,
    context,
  );
  const bounds = new Bounds();
  let [count, length] = [0, HEADER_BYTES];
  const headers = (): Buffer[] => [
    fileHeader(length, type, bounds),
    fileHeader(HEADER_BYTES + count * 8, type, bounds),
    dbfHeader(columns, count),
  ];
  for (const [i, header] of headers().entries()) await files[i]!.writeFile(header);
  for await (const some of streamRows(rows, context)) {
    const [shp, shx, dbf]: [Buffer[], Buffer[], Buffer[]] = [[], [], []];
    for (const [shape, ...values] of some) {
      const content = encodeShape(shape as Geometry | null, type, bounds);
      dbf.push(dbfRecord(columns, values.length > 0 ? values : [count]));
      shx.push(pair(length / 2, content.length / 2));
      shp.push(pair(++count, content.length / 2), content);
      length += 8 + content.length;
      if (Math.max(length, count * dbf.at(-1)!.length) > LARGEST_FILE) throw new SourceError(TOO_LARGE);
    }
    for (const [i, parts] of [shp, shx, dbf].entries()) await files[i]!.writeFile(Buffer.concat(parts));
  }
  await files[2]!.writeFile(END_OF_TABLE);
  for (const [i, header] of headers().entries()) await files[i]!.write(header, 0, header.length, 0);
}

export const shapefileSink: Sink = {
  name: "shapefile",
  readsTwice: true,
  standsAlone: true,
  companions: ["shx", "dbf", "prj", "cpg", "qix", "sbn", "sbx", "qpj"],
  extension: () => ".shp",
  /** Puts the geometry first. */
  async prepare(given, context) {
    const main = mainGeometry(given.fields, context.options, "A shapefile");
    const keeps = (type: DataType, i: number): boolean =>
      i === main || isNumeric(type) || ["string", "boolean", "date"].includes(type.kind);
    const { fields, sql } = await withFixedSrids(flatten(given, keeps), context);
    const others = [...fields.keys()].filter((i) => i !== main);
    const names = dbfNames(others.map((i) => fields[i]!.name));
    const changes = others.flatMap((i, n) =>
      names[n] === fields[i]!.name ? [] : [`${fields[i]!.name} is ${names[n]}`],
    );
    if (changes.length > 0 && !told.has(context.run))
      notify("shapefile", `names have at most 10 bytes, so ${changes.join(", ")}.`);
    told.add(context.run);
    return {
      fields: [fields[main]!, ...others.map((i, n) => ({ name: names[n]!, type: fields[i]!.type }))],
      sql: `SELECT ${[main, ...others].map((i, n) => `t.c${i} AS c${n}`)} FROM (${sql}) t`,
    };
  },
  async write(rows, path, context) {
    const srid = Number(sridOf(rows.fields[0]!.type));
    const wkt = crsOfSrid(srid)?.wkt;
    if (srid && !wkt)
      throw new SourceError(`A .prj file cannot describe the SRID ${srid}. Use ST_Transform or ST_SetSRID first.`);
    const files: FileHandle[] = [];
    try {
      for (const name of [path, `${stemOf(path)}.shx`, `${stemOf(path)}.dbf`]) files.push(await open(name, "w"));
      await writeRecords(rows, files, context);
    } finally {
      await Promise.all(files.map((file) => file.close()));
    }
    await writeFile(`${stemOf(path)}.cpg`, "UTF-8");
    if (wkt) await writeFile(`${stemOf(path)}.prj`, wkt);
  },
};
