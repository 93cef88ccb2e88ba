// FlatGeobuf. It is read here because the GDAL inside DuckDB takes the process down with a truncated file.
import { sridOfCrs } from "../../geometry/crs.js";
import { type Field, geometry } from "../../sql/types.js";
import { blame, unreadable } from "../errors.js";
import { freeName, type RowStream, rowsOfTable, uploadRows } from "../rows.js";
import type { Rows } from "../source.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { signatureOf, wrongFormat } from "../storage/signature.js";
import { COLUMN_TYPES, type ColumnType, geometryOf, propertiesOf } from "./feature.js";
import { FlatTable } from "./flatbuffer.js";

const MAGIC_BYTES = 8;
const INDEX_NODE_BYTES = 40;
const HEADER = { geometryType: 2, columns: 7, count: 8, nodeSize: 9, crs: 10 };
const CRS = { authority: 0, code: 1, wkt: 4 };
const COLUMN = { name: 0, type: 1 };
const FEATURE = { geometry: 0, properties: 1 };

async function nextRecord(reader: ByteReader, what: string): Promise<Buffer> {
  return reader.take((await reader.take(4, what)).readUInt32LE(), what);
}

function sridOf(crs: FlatTable | undefined): number {
  if (!crs) return 0;
  const code = /^(epsg)?$/i.test(crs.text(CRS.authority)) ? crs.number(CRS.code, 4) : 0;
  return code || (crs.text(CRS.wkt) ? sridOfCrs(crs.text(CRS.wkt)) : 0);
}

/** The size of the packed tree that stands between the header and the features. */
function indexBytes(count: number, nodeSize: number): number {
  if (count === 0 || nodeSize === 0) return 0;
  let [nodes, level] = [count, count];
  do {
    level = Math.ceil(level / Math.max(nodeSize, 2));
    nodes += level;
  } while (level > 1);
  return nodes * INDEX_NODE_BYTES;
}

function columnsOf(header: FlatTable): (ColumnType & Field)[] {
  const names = ["geometry"];
  return header.tables(HEADER.columns).map((column) => {
    const kind = COLUMN_TYPES[column.number(COLUMN.type, 1)];
    if (!kind) throw new RangeError("A column has no known type.");
    names.push(freeName(column.text(COLUMN.name) || "_", names));
    return { ...kind, name: names.at(-1)! };
  });
}

export async function flatGeobufRows(file: InputFile): Promise<Rows> {
  if (signatureOf(await file.head(MAGIC_BYTES))?.format !== "flatgeobuf")
    throw await wrongFormat(file, "a FlatGeobuf file");
  const reader = await ByteReader.open(file);
  let count = 0;
  try {
    reader.position = MAGIC_BYTES;
    const header = FlatTable.rootOf(await nextRecord(reader, "its header"));
    const [columns, stated, declared] = [
      columnsOf(header),
      header.number(HEADER.count, 8),
      header.number(HEADER.geometryType, 1),
    ];
    reader.position += indexBytes(stated, header.number(HEADER.nodeSize, 2, 16));
    const rows = async function* (): RowStream {
      while (reader.position < reader.size || count < stated) {
        count++;
        const record = await nextRecord(reader, "a feature");
        const feature = FlatTable.rootOf(record);
        const shape = feature.table(FEATURE.geometry);
        yield [
          ...propertiesOf(feature.vector(FEATURE.properties), columns),
          shape && geometryOf(shape, declared, { bytes: record.length }),
        ];
      }
    };
    const fields = [
      ...columns.map(({ name, type }) => ({ name, type })),
      { name: "geometry", type: geometry(sridOf(header.table(HEADER.crs))) },
    ];
    return await rowsOfTable(await uploadRows(file.context, fields, rows()), file.context.run.signal);
  } catch (error) {
    const place = count === 0 ? "in its header" : `feature ${count}`;
    throw error instanceof RangeError
      ? unreadable(file.path, "the file is damaged.", place)
      : blame(error, file.path, place);
  } finally {
    await reader.close();
  }
}
