// Reads the arguments of `join`.
import { didYouMean, SqlError } from "../../sql/errors.js";
import { balanced } from "../../sql/parser/limits.js";
import type { Deferred, Expression, JoinType, Query } from "../../sql/syntax.js";
import type { Column } from "../columns/column.js";
import { call, STAR, toCondition } from "../columns/operands.js";
import { listOf, namedArguments } from "../options.js";
import { stateOf } from "../state.js";
import { selecting, sourceBeside, sourceOf } from "./derive.js";

type On = string | readonly string[] | Column | readonly Column[] | null;
/** A kind of join. Spark's other spellings, such as `left_outer`, are checked when `join` is called. */
type How = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti" | (string & {});

interface JoinOptions {
  /** The names of columns that both frames have, or conditions that must all hold. */
  on?: On;
  how?: How;
}
export type JoinArguments = [on?: On, how?: How | JoinOptions] | [options: JoinOptions];

const JOIN_TYPES = new Map<string, JoinType>([
  ...(["inner", "cross", "left", "right", "full", "semi", "anti"] as const).map((type) => [type, type] as const),
  ["outer", "full"],
  ["fullouter", "full"],
  ["leftouter", "left"],
  ["rightouter", "right"],
  ["leftsemi", "semi"],
  ["leftanti", "anti"],
]);

/** As in Spark, `df.col("a") = df.col("a")` in a join of a frame with itself compares the two sides. */
function acrossSides(condition: Expression, left: Deferred, right: Deferred): Expression {
  if (condition.kind === "name" && condition.frame === left) {
    throw new SqlError(
      `In a join of a frame with itself, "${condition.parts.join(".")}" could be either side's. Name the sides with alias().`,
    );
  }
  if (condition.kind === "cast" || condition.kind === "extract")
    return { ...condition, child: acrossSides(condition.child, left, right) };
  if (condition.kind !== "call") return condition;
  const [a, b] = condition.args;
  if (
    ["=", "<=>"].includes(condition.name) &&
    a?.kind === "name" &&
    b?.kind === "name" &&
    a.frame === left &&
    b.frame === left
  ) {
    return { ...condition, args: [a, { ...b, frame: right }] };
  }
  return { ...condition, args: condition.args.map((arg) => acrossSides(arg, left, right)) };
}

export function joinQuery(frame: object, other: object, args: JoinArguments): Query {
  const { on, how = "inner" } = namedArguments<JoinOptions>("join", args, ["on", "how"]);
  const type = JOIN_TYPES.get(String(how).toLowerCase().replaceAll("_", ""));
  if (!type) {
    const hint = didYouMean(String(how), JOIN_TYPES.keys()) || " Use inner, cross, left, right, full, semi or anti.";
    throw new RangeError(`Unknown join type "${how}".${hint}`);
  }
  const join = { kind: "join", type, left: sourceOf(frame), right: sourceBeside(frame, other) } as const;
  const terms = listOf<string | Column>(on ?? []);
  if (terms.length === 0) return join;
  if (terms.every((term) => typeof term === "string")) return { ...join, using: terms };
  const condition = balanced(terms.map(toCondition), (a, b) => call("and", a, b));
  if (frame !== other) return { ...join, on: condition };
  const [{ plan }, { plan: twin }] = [stateOf(frame), stateOf(selecting(frame, [STAR]))];
  return { ...join, right: { kind: "frame", plan: twin }, on: acrossSides(condition, plan, twin) };
}
