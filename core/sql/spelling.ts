// Names, text and types as Spark SQL spells them. Nothing else quotes for Spark.
import { type DataType, typeName } from "./types.js";

export const backticked = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

/** `$` is escaped because Spark substitutes `${…}` in a query before it parses it. */
export const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&").replaceAll("${", "$\\{")}'`;

/** The type as text that `parseType` and Spark read back, whatever its fields are named. */
export function toDdl(type: DataType): string {
  if (type.kind === "array") return `array<${toDdl(type.element)}>`;
  if (type.kind === "map") return `map<${toDdl(type.key)},${toDdl(type.value)}>`;
  if (type.kind !== "struct") return typeName(type);
  return `struct<${type.fields.map((field) => `${backticked(field.name)}:${toDdl(field.type)}`).join(",")}>`;
}
