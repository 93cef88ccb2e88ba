// FlatGeobuf, through the GDAL inside DuckDB's spatial extension.
import { quoteText } from "../../engines/duckdb/quote.js";
import { sridOfCrs } from "../../geometry/crs.js";
import { isSpatial, withSrid } from "../../sql/types.js";
import { blame, unreadable } from "../errors.js";
import { fileList, keepRows, rowsOfTable } from "../rows.js";
import type { Rows } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { signatureOf, wrongFormat } from "../storage/signature.js";

export async function flatGeobufRows(file: InputFile): Promise<Rows> {
  const { context } = file;
  const { engine, run } = context;
  if (signatureOf(await file.head(8))?.format !== "flatgeobuf") throw await wrongFormat(file, "a FlatGeobuf file");
  const path = await file.local();
  try {
    const [layer] = await engine.rows(
      `SELECT layers[1].feature_count AS count, layers[1].geometry_fields[1].crs.projjson AS crs FROM st_read_meta(${fileList([path])})`,
      run,
    );
    if (!layer) throw unreadable(file.path, "its header is truncated or damaged.");
    const sql = `SELECT COLUMNS(name -> name <> 'OGC_FID') FROM st_read(${quoteText(path)}, allowed_drivers = ['FlatGeobuf'])`;
    const rows = await keepRows(
      await rowsOfTable(await engine.adopt(sql, { description: file.path }), run.signal),
      context,
    );
    // GDAL may stop at a fault without a word.
    const [{ count }] = (await engine.rows(`SELECT count(*) AS count FROM (${rows.sql})`, run)) as [{ count: bigint }];
    if (Number(count) < Number(layer.count))
      throw unreadable(
        file.path,
        `its header says it has ${layer.count} features; it is truncated.`,
        `feature ${count + 1n}`,
      );
    const srid = layer.crs ? sridOfCrs(String(layer.crs)) : 0;
    return {
      ...rows,
      fields: rows.fields.map(({ name, type }) => ({
        name: isSpatial(type) ? "geometry" : name,
        type: withSrid(type, srid),
      })),
    };
  } catch (error) {
    throw blame(error, file.path);
  }
}
