export { SqlError } from "../sql/errors.js";
export type { DataType, Field } from "../sql/types.js";
export { Decimal, type Interval, type Pixel } from "../sql/values.js";
export { Column, col, expr, lit } from "./columns/column.js";
export type { ColumnOrName } from "./columns/operands.js";
export type { Schema } from "./columns/schema.js";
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
} from "./columns/type-constructors.js";
export { Window, type WindowSpec } from "./columns/window.js";
export { SedonaContext, SedonaRegistrator, SedonaSQLRegistrator, SedonaVizRegistrator } from "./context.js";
export { DataFrame } from "./dataframe.js";
export { functions } from "./functions/index.js";
export type { GroupedData } from "./methods/grouped-data.js";
export type { OpenOptions } from "./open.js";
export type { Row } from "./output/rows.js";
export type { DataFrameReader } from "./reader.js";
export { type UdfOptions, type UserDefinedFunction, udf } from "./session/udf.js";
export { SparkSession } from "./spark-session.js";
export { Client, type StacSearch } from "./stac-client.js";
export type { DataFrameWriter, WriteMode } from "./writer.js";
