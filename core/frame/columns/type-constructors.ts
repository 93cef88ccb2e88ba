// PySpark's constructors of types and schemas.
import { parseType } from "../../sql/parser/index.js";
import * as types from "../../sql/types.js";
import { Schema, type TypeLike, toType } from "./schema.js";

/**
 * True or false.
 * @example
 * lit(1).cast(BooleanType());
 */
export const BooleanType = (): types.DataType => types.BOOLEAN;

/**
 * An 8-bit whole number: `tinyint`.
 * @example
 * lit(1).cast(ByteType());
 */
export const ByteType = (): types.DataType => types.TINYINT;

/**
 * A 16-bit whole number: `smallint`.
 * @example
 * lit(1).cast(ShortType());
 */
export const ShortType = (): types.DataType => types.SMALLINT;

/**
 * A 32-bit whole number: `int`.
 * @example
 * lit("7").cast(IntegerType());
 */
export const IntegerType = (): types.DataType => types.INT;

/**
 * A 64-bit whole number: `bigint`.
 * @example
 * lit(1).cast(LongType());
 */
export const LongType = (): types.DataType => types.BIGINT;

/**
 * A 32-bit floating-point number.
 * @example
 * lit(1).cast(FloatType());
 */
export const FloatType = (): types.DataType => types.FLOAT;

/**
 * A 64-bit floating-point number.
 * @example
 * lit("1.5").cast(DoubleType());
 */
export const DoubleType = (): types.DataType => types.DOUBLE;

/**
 * Text.
 * @example
 * lit(1).cast(StringType());
 */
export const StringType = (): types.DataType => types.STRING;

/**
 * Bytes, collected as a Uint8Array.
 * @example
 * lit("abc").cast(BinaryType());
 */
export const BinaryType = (): types.DataType => types.BINARY;

/**
 * A day, collected as a Date at midnight UTC.
 * @example
 * lit("2024-01-31").cast(DateType());
 */
export const DateType = (): types.DataType => types.DATE;

/**
 * An instant, to the microsecond.
 * @example
 * lit("2024-01-31 12:00:00").cast(TimestampType());
 */
export const TimestampType = (): types.DataType => types.TIMESTAMP;

/**
 * A date and time without a zone.
 * @example
 * lit("2024-01-31 12:00:00").cast(TimestampNTZType());
 */
export const TimestampNTZType = (): types.DataType => types.TIMESTAMP_NTZ;

/**
 * The type of a column that holds only NULL: `void`.
 * @example
 * lit(null).cast(NullType());
 */
export const NullType = (): types.DataType => types.VOID;

/**
 * A shape on the plane.
 * @example
 * StructField("shape", GeometryType());
 */
export const GeometryType = (): types.DataType => types.geometry();

/**
 * A shape on the sphere.
 * @example
 * StructField("shape", GeographyType());
 */
export const GeographyType = (): types.DataType => types.geography();

/**
 * An exact number of `precision` digits, `scale` of them after the point.
 * @example
 * lit("1.50").cast(DecimalType(10, 2));
 */
export const DecimalType = (precision = 10, scale = 0): types.DataType => parseType(`decimal(${precision}, ${scale})`);

/**
 * A list of values of one type.
 * @example
 * lit([1, 2]).cast(ArrayType(DoubleType()));
 */
export const ArrayType = (element: TypeLike, _containsNull?: boolean): types.DataType => types.arrayOf(toType(element));

/**
 * Values by key, collected as a Map.
 * @example
 * StructField("tags", MapType(StringType(), StringType()));
 */
export const MapType = (key: TypeLike, value: TypeLike, _valueContainsNull?: boolean): types.DataType =>
  types.mapOf(toType(key), toType(value));

/**
 * A field of a StructType. Every field may hold NULL, whatever the third argument says.
 * @example
 * StructField("length", DoubleType());
 */
export const StructField = (name: string, type: TypeLike, _nullable?: boolean): types.Field => ({
  name,
  type: toType(type),
});

/**
 * A schema, or the type of a struct.
 * @example
 * const schema = StructType([StructField("name", StringType()), StructField("shape", GeometryType())]);
 * await sedona.createDataFrame([["origin", fromWKT("POINT (0 0)")]], schema).show();
 */
export const StructType = (fields: readonly types.Field[] = []): Schema => new Schema([...fields]);
