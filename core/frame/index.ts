export { SqlError } from "../sql/errors.js";
export type { DataType, Field } from "../sql/types.js";
export { Decimal, type Interval, type Pixel } from "../sql/values.js";
export * from "./api.js";
export { SedonaContext, SedonaRegistrator, SedonaSQLRegistrator, SedonaVizRegistrator } from "./context.js";
export { SparkSession } from "./spark-session.js";
export { type UdfOptions, type UserDefinedFunction, udf } from "./udf.js";
