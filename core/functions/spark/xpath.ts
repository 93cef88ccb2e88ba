// Functions that query XML text with XPath 1.0.
import { createRequire } from "node:module";
import type { FunctionEntry } from "../../sql/function.js";
import { memoize } from "../../sql/memoize.js";
import { BIGINT, type DataType, INT, SMALLINT } from "../../sql/types.js";
import { parseXml } from "../xml.js";
import { define } from "./support/define.js";
import { limitOf, wrap } from "./support/integers.js";

const MAX_DEPTH = 1000;

/** What the library gives for a path, which its own declarations leave out. */
interface Result {
  stringValue(): string;
  booleanValue(): boolean;
  numberValue(): number;
  toArray?(): { nodeValue: string | null }[];
}

const compile = memoize((path): { evaluate(context: object): Result } => {
  try {
    return createRequire(import.meta.url)("xpath").parse(path);
  } catch {
    throw new Error(`"${path.slice(0, 200)}" is not an XPath 1.0 expression`);
  }
});

function refusePrefix(prefix: string): never {
  throw new Error(`Leave "${prefix}:" out of the path. A name matches whatever its prefix`);
}

function nodeValues(result: Result): (string | null)[] {
  if (!result.toArray) throw new Error("The path must select nodes. For a value, use xpath_string or xpath_double");
  return result.toArray().map(({ nodeValue }) => nodeValue ?? null);
}

/** As Java converts a double: NaN is 0, and the value stops at the ends of an int or a long before it narrows. */
function wholeNumber(result: Result, type: DataType): number | bigint {
  const limit = limitOf(type === BIGINT ? BIGINT : INT);
  const value = result.numberValue() || 0;
  return wrap(value >= limit ? limit - 1n : value <= -limit ? -limit : BigInt(Math.trunc(value)), type);
}

function query(
  names: string,
  help: string,
  path: string,
  returns: string,
  read: (result: Result) => unknown,
): FunctionEntry {
  return define(names, help, `${names.split(" ")[0]}('<stop id="7"><wait>2.5</wait></stop>', '${path}')`, {
    params: "xml string, path string",
    returns,
    js: (xml: string, text: string) =>
      xml && text
        ? read(compile(text).evaluate({ node: parseXml(xml, MAX_DEPTH), namespaces: refusePrefix }))
        : undefined,
  });
}

const whole = (name: string, type: DataType): FunctionEntry =>
  query(
    name,
    "What a path finds in XML, as a whole number; 0 where that is no number.",
    "stop/@id",
    type.kind,
    (result) => wholeNumber(result, type),
  );

export const xpathFunctions: readonly FunctionEntry[] = [
  query(
    "xpath",
    "The text and attribute values that a path selects in XML. An element gives NULL: end the path with text().",
    "stop/wait/text()",
    "array<string>",
    nodeValues,
  ),
  query("xpath_string", "The text of the first node that a path selects in XML.", "stop/wait", "string", (result) =>
    result.stringValue(),
  ),
  query("xpath_boolean", "Whether a path selects anything in XML, or is true.", "stop/wait > 2", "boolean", (result) =>
    result.booleanValue(),
  ),
  query(
    "xpath_double xpath_number",
    "What a path finds in XML, as a number; NaN where that is none.",
    "stop/wait",
    "double",
    (result) => result.numberValue(),
  ),
  query("xpath_float", "Like xpath_double, as a float.", "stop/wait", "float", (result) =>
    Math.fround(result.numberValue()),
  ),
  whole("xpath_short", SMALLINT),
  whole("xpath_int", INT),
  whole("xpath_long", BIGINT),
];
