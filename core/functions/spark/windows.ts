// Functions that need an OVER clause.

import { commonType } from "../../sql/coercion.js";
import type { FunctionEntry, Signature } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { INT, sridOf } from "../../sql/types.js";
import { nativeAggregate, overValues } from "./aggregates.js";
import { type ColumnName, constantNumber, define, firstType, typed } from "./support/define.js";

const columnName: ColumnName = (args, call) =>
  `${call.name}(${args.join(", ")})${call.name === "nth_value" && call.ignoreNulls ? " ignore nulls" : ""}`;

function windowFunction(name: string, help: string, args: string, signature: Omit<Signature, "sql">): FunctionEntry {
  const example = overValues(`${name}(${args}) OVER (ORDER BY x)`);
  return define(name, help, example, { ...signature, sql: nativeAggregate(name) }, { kind: "window", columnName });
}

/** Spark accepts arguments to these, and ignores them. */
function ranking(name: string, help: string, returns: string): FunctionEntry {
  const signature: Signature = {
    params: "...ignored any",
    returns,
    sql: typed((_, context) => context.aggregate(name, [])),
  };
  return define(name, help, overValues(`${name}() OVER (ORDER BY x)`), signature, {
    kind: "window",
    columnName: () => `${name.toUpperCase()}()`,
  });
}

function requirePositive(count: Expr | undefined, what: string): void {
  if ((constantNumber(count) ?? 0) < 1) throw new Error(`${what} must be a positive integer literal`);
}

const neighbour: Signature = {
  params: "value any, offset int = 1, fallback any = NULL",
  coerce: ([value, , fallback]) => {
    // The fallback takes the value's type, but keeps its own SRID.
    const isOpen = value!.type.kind === "void" || sridOf(value!.type) !== undefined;
    const type = (isOpen && commonType([value!.type, fallback?.type ?? value!.type])) || value!.type;
    return [type, INT, type];
  },
  returns: firstType,
};

export const windowFunctions: readonly FunctionEntry[] = [
  windowFunction("row_number", "The row's position in its partition, from 1.", "", { params: "", returns: "int" }),
  ranking("rank", "The row's rank, with gaps after ties.", "int"),
  ranking("dense_rank", "The row's rank, without gaps after ties.", "int"),
  ranking("percent_rank", "The row's rank as a fraction from 0 to 1.", "double"),
  windowFunction("cume_dist", "The share of rows that come no later than this one.", "", {
    params: "",
    returns: "double",
  }),
  windowFunction("ntile", "Which of a number of equal groups the row falls in, from 1.", "2", {
    params: "groups int = 1",
    returns: ([groups]) => {
      requirePositive(groups, "The number of groups");
      return INT;
    },
  }),
  windowFunction("lag", "The value some rows before this one.", "x", neighbour),
  windowFunction("lead", "The value some rows after this one.", "x", neighbour),
  windowFunction("nth_value", "The value in the frame's nth row, from 1.", "x, 2", {
    params: "value any, n int",
    returns: ([value, n]) => {
      requirePositive(n, "The row's position");
      return value!.type;
    },
  }),
];
