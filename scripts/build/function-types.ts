import { IGNORE_NULLS_POSITIONS, takesText } from "../../core/frame/functions/conventions.js";
import { topics } from "../../core/functions/table.js";
import { type Param, paramsOf } from "../../core/sql/analyzer/params.js";
import type { FunctionEntry, Signature } from "../../core/sql/function.js";
import { exampleQuery, signatureText } from "./function-reference.js";

const HEADER = `// Generated from the function table by scripts/build/functions.ts.
import type { Column } from "../columns/column.js";
import type { Operand } from "../columns/operands.js";
import type { Schema } from "../columns/schema.js";

type Lambda = (a: Column, b: Column, c: Column) => Operand;
`;
const RESERVED = new Set(
  "case class const default delete do else enum false for function if in new null return switch this true var void while with".split(
    " ",
  ),
);

function parameter(functionName: string, { name, pattern, optional, variadic }: Param, position: number): string {
  const isLambda = pattern.kind === "family" && pattern.name === "function";
  const isSchema = functionName.startsWith("from_") && name === "schema";
  const type = isLambda ? "Lambda" : isSchema ? "Operand | Schema" : "Operand";
  const safeName = RESERVED.has(name) ? `${name}${position}` : name;
  return variadic ? `...${safeName}: ${type}[]` : `${safeName}${optional ? "?" : ""}: ${type}`;
}

function parameterList(name: string, signature: Signature): string {
  const params = paramsOf(signature).map((param, i) => parameter(name, param, i));
  if (params.length === IGNORE_NULLS_POSITIONS.get(name)) params.push("ignoreNulls?: boolean");
  return params.join(", ");
}

function hoverComment(name: string, entry: FunctionEntry): string {
  const textual = entry.signatures.flatMap((signature) => paramsOf(signature).filter((_, i) => takesText(name, i)));
  const texts = [...new Set(textual.map((param) => `\`${param.name}\``))];
  const lines = [
    entry.help,
    ...(texts.length > 0 ? [`A string is text in ${texts.join(" and ")}, and elsewhere names a column.`] : []),
    "",
    ...new Set(entry.signatures.map((signature) => `- \`${signatureText(name, signature)}\``)),
    "@example",
    `await sedona.sql(${JSON.stringify(exampleQuery(entry))}).show();`,
  ];
  return `  /**\n${lines.map((line) => `   * ${line.replaceAll("*/", "*\\/")}\n`).join("")}   */\n`;
}

function declaration(name: string, entry: FunctionEntry): string {
  // An editor shows the comment of the overload in use, so each carries it.
  const lists = new Set(entry.signatures.map((signature) => parameterList(name, signature)));
  return [...lists].map((list) => `${hoverComment(name, entry)}  ${JSON.stringify(name)}(${list}): Column;\n`).join("");
}

export function functionDeclarations(): string {
  const entries = Object.values(topics)
    .flat()
    .filter((entry) => !entry.hidden);
  const members = entries.flatMap((entry) =>
    [entry.name, ...(entry.aliases ?? [])].map((name) => declaration(name, entry)),
  );
  return `${HEADER}\nexport interface SqlFunctions {\n${members.join("")}}\n`;
}
