import { sridOfCrs } from "../../geometry/crs.js";
import { readWkb } from "../../geometry/wkb.js";
import { BIGINT, type DataType, DOUBLE, type Field, geometry, isNumeric, sameType, typeName } from "../../sql/types.js";
import { mapSome } from "../concurrency.js";
import { notify, unreadable } from "../errors.js";
import { type FileFormat, uploadFiles } from "../file-source.js";
import { indexOfField } from "../rows.js";
import type { Reading } from "../source.js";
import { extensionOf } from "../storage/paths.js";
import { requireEncoding } from "../text/encoding.js";
import { declaredEncoding } from "./charset.js";
import { type Attributes, openAttributes } from "./dbf.js";
import { chooseShapefiles, type Parts, partsOf } from "./parts.js";
import { shapesOf } from "./shp.js";

const LONGEST_PRJ = 2 ** 16;

interface Shapefile extends Parts {
  readonly srid: number;
  readonly attributes: Attributes | undefined;
}

async function openShapefile(parts: Parts, { options }: Reading): Promise<Shapefile> {
  const { dbf, cpg, prj } = parts;
  const charset = options.text("charset", "encoding");
  const encoding = charset === undefined ? cpg && (await declaredEncoding(cpg)) : requireEncoding(charset);
  const wkt = prj ? (await prj.head(LONGEST_PRJ)).toString().trim() : "";
  const srid = wkt ? sridOfCrs(wkt) : 0;
  if (wkt && srid === 0)
    notify(prj!.path, "matches no EPSG code, so the SRID is 0. Pass its text to ST_Transform as the source.");
  return { ...parts, srid, attributes: dbf && (await openAttributes(dbf, encoding)) };
}

/** The attributes of all files, merged by name. Numbers of different types become doubles. */
function mergedFields(shapefiles: readonly Shapefile[]): Field[] {
  const merged: Field[] = [];
  for (const { attributes, dbf } of shapefiles) {
    for (const field of attributes?.fields ?? []) {
      const index = indexOfField(merged, field.name);
      const earlier = merged[index];
      if (!earlier) merged.push(field);
      else if (sameType(earlier.type, field.type)) continue;
      else if (isNumeric(earlier.type) && isNumeric(field.type)) merged[index] = { name: earlier.name, type: DOUBLE };
      else
        throw unreadable(
          dbf!.path,
          `it is ${typeName(field.type)} here, but ${typeName(earlier.type)} in another file. Load them apart.`,
          `field ${field.name}`,
        );
    }
  }
  return merged;
}

async function* rowsOf(
  shapefile: Shapefile,
  fields: readonly Field[],
  type: DataType,
  keyed: boolean,
): AsyncGenerator<unknown[]> {
  const { shp, shx, dbf, attributes, srid } = shapefile;
  const places = fields.map(({ name }) => indexOfField(attributes?.fields ?? [], name));
  const records = attributes?.rows();
  const mismatch = (shapes: string): Error =>
    unreadable(dbf!.path, `it has ${attributes!.count} records, but ${shp.name} has ${shapes} shapes.`);
  const varies = sameType(type, geometry("varies"));
  let count = 0;
  try {
    for await (const [key, wkb] of shapesOf(shp, shx)) {
      count++;
      const { value: record, done } = (await records?.next()) ?? { value: [] };
      if (done) throw mismatch("more");
      if (record === null) continue;
      const values = places.map((place, i) => {
        const value = record[place] ?? null;
        return value !== null && fields[i]!.type.kind === "double" ? Number(value) : value;
      });
      yield [varies && wkb ? readWkb(wkb, srid) : wkb, ...(keyed ? [BigInt(key)] : []), ...values];
    }
    if (attributes && count !== attributes.count) throw mismatch(String(count));
  } finally {
    await records?.return(null);
  }
}

export const shapefileFormat: FileFormat = {
  name: "shapefile",
  belongs: (name) => extensionOf(name) === "shp",
  choose: chooseShapefiles,
  async read(files, reading) {
    const listings = new Map();
    const opened = await mapSome(files, async (file) => openShapefile(await partsOf(file, listings), reading));
    const attributes = mergedFields(opened);
    const srids = new Set(opened.map(({ srid }) => srid));
    const shape = {
      name: reading.options.text("geometry.name") ?? "geometry",
      type: geometry(srids.size > 1 ? "varies" : [...srids][0]),
    };
    const keyName = reading.options.text("key.name");
    const own = [shape, ...(keyName === undefined ? [] : [{ name: keyName, type: BIGINT }])];
    for (const [i, { name }] of own.entries()) {
      if (indexOfField([...attributes, ...own.slice(0, i)], name) < 0) continue;
      throw unreadable(
        files[0]!.path,
        `a column is already named ${name}. Set the option ${i ? "key" : "geometry"}.name.`,
      );
    }
    const readers = opened.map((shapefile) => () => rowsOf(shapefile, attributes, shape.type, keyName !== undefined));
    return uploadFiles(reading, [...own, ...attributes], readers);
  },
};
