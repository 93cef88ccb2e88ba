// The public names of the DataFrame API.
export { Column, col, expr, lit } from "./column.js";
export { DataFrame } from "./dataframe.js";
export { functions } from "./functions/index.js";
export type { GroupedData } from "./grouped-data.js";
export type { ColumnOrName } from "./operands.js";
export type { Row } from "./output/rows.js";
export type { Schema } from "./schema.js";
export {
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  DateType,
  DecimalType,
  DoubleType,
  FloatType,
  GeographyType,
  GeometryType,
  IntegerType,
  LongType,
  MapType,
  NullType,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
} from "./type-constructors.js";
export { Window, type WindowSpec } from "./window.js";
