export { SqlError } from "../sql/errors.js";
export type { DataType, Field } from "../sql/types.js";
export { Decimal, type Interval, type Pixel } from "../sql/values.js";
export { Column, col, expr, lit } from "./column.js";
export { SedonaContext, SedonaRegistrator, SedonaSQLRegistrator, SedonaVizRegistrator } from "./context.js";
export { DataFrame } from "./dataframe.js";
export { functions } from "./functions/index.js";
export type { GroupedData } from "./grouped-data.js";
export type { OpenOptions } from "./open.js";
export type { ColumnOrName } from "./operands.js";
export type { Row } from "./output/rows.js";
export type { DataFrameReader } from "./reader.js";
export type { Schema } from "./schema.js";
export { SparkSession } from "./spark-session.js";
export { Client, type StacSearch } from "./stac-client.js";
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
export { type UdfOptions, type UserDefinedFunction, udf } from "./udf.js";
export { Window, type WindowSpec } from "./window.js";
export type { DataFrameWriter, WriteMode } from "./writer.js";
