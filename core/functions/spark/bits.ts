// The bits and digits of integers.
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { BIGINT, INT } from "../../sql/types.js";
import { define, firstType, native, typed } from "./support/define.js";
import { bitsOf, wrapSql } from "./support/integers.js";
import { numericOperands } from "./support/operands.js";

const shiftOperands: Pick<Signature, "params" | "coerce" | "returns"> = {
  params: "value integral, distance int",
  coerce: ([value]) => numericOperands([value!]) && [value!.type.kind === "bigint" ? BIGINT : INT, INT],
  returns: firstType,
};

/** Java uses only the low bits of the distance. */
const shifting = (print: (value: string, distance: string, bits: number) => string): Signature => ({
  ...shiftOperands,
  sql: ([value, distance], context) => {
    const bits = bitsOf(context.type);
    return wrapSql(print(`CAST(${value} AS HUGEINT)`, `(${distance} & ${bits - 1})`, bits), context.type, context);
  },
});

const unsigned = (value: string, bits: number): string => `(${value} & ${(1n << BigInt(bits)) - 1n})`;
const MAX_UNSIGNED = (1n << 64n) - 1n;

function convertBase(text: string, from: number, to: number): string | undefined {
  const trimmed = text.replace(/^ +| +$/g, "");
  if (trimmed === "" || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return undefined;
  const negative = trimmed.startsWith("-");
  let value = 0n;
  for (const character of trimmed.slice(negative ? 1 : 0)) {
    const digit = Number.parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value > MAX_UNSIGNED) value = MAX_UNSIGNED;
  }
  const asSigned = BigInt.asIntN(64, value);
  if (to < 0)
    return `${negative || asSigned < 0n ? "-" : ""}${(asSigned < 0n ? -asSigned : asSigned).toString(-to)}`.toUpperCase();
  return (negative ? (asSigned < 0n ? MAX_UNSIGNED : BigInt.asUintN(64, -value)) : value).toString(to).toUpperCase();
}

export const bitFunctions: readonly FunctionEntry[] = [
  define(
    "shiftleft",
    "Moves bits to the left.",
    "shiftleft(1, 4)",
    shifting((value, distance) => `${value} * (CAST(1 AS HUGEINT) << ${distance})`),
  ),
  define("shiftright", "Moves bits to the right, keeping the sign.", "shiftright(-16, 2)", {
    ...shiftOperands,
    sql: typed(([value, distance], { type }) => `${value} >> (${distance} & ${bitsOf(type) - 1})`),
  }),
  define(
    "shiftrightunsigned",
    "Moves bits to the right, filling with zeros.",
    "shiftrightunsigned(-1, 28)",
    shifting((value, distance, bits) => `${unsigned(value, bits)} >> ${distance}`),
  ),
  define(
    "bit_count",
    "The number of bits that are set, out of 64.",
    "bit_count(7)",
    ["integral", "boolean"].map((type) => ({
      params: `value ${type}`,
      returns: "int",
      sql: typed(([value]) => `bit_count(CAST(${value} AS BIGINT))`),
    })),
  ),
  define("bit_get getbit", "The bit at a position, from 0 at the right.", "bit_get(5, 2)", {
    params: "value integral, position int",
    returns: "tinyint",
    sql: typed(([value, position], { args }) => {
      const last = bitsOf(args[0]!.type) - 1;
      return `CASE WHEN ${position} NOT BETWEEN 0 AND ${last} THEN error('The position of a bit must lie from 0 to ${last}') ELSE (${value} >> ${position}) & 1 END`;
    }),
  }),
  define("bin", "An integer in binary digits.", "bin(13)", {
    params: "value bigint",
    returns: "string",
    sql: native("bin"),
  }),
  define(
    "conv",
    "Digits converted from one base to another. A negative target base gives a signed result.",
    "conv('ff', 16, 2)",
    {
      params: "digits string, from int, to int",
      returns: "string",
      js: convertBase,
    },
  ),
];
