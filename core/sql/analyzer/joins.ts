import { SqlError } from "../errors.js";
import { keep, named, projectOf, type Relation } from "../plan.js";
import type { Query } from "../syntax.js";
import { idsOf } from "../traverse.js";
import { allOf, callOf } from "./calls.js";
import { requireRowWise, resolveCondition } from "./expressions.js";
import {
  type Column,
  columnFor,
  lookUp,
  type Resolved,
  reissued,
  type Scope,
  sameName,
  UnknownColumnError,
  visible,
  within,
} from "./scope.js";

type Join = Extract<Query, { kind: "join" }>;

function usingPairs({ using, at }: Join, left: Resolved, right: Resolved): (readonly [Column, Column])[] {
  const shared = (): string[] =>
    visible(left.columns)
      .map(({ name }) => name)
      .filter((name) => visible(right.columns).some((column) => sameName(column.name, name)));
  const find = (name: string, { columns }: Resolved): Column => {
    const found = lookUp([name], [visible(columns)], at);
    if (!found) throw new UnknownColumnError([name], [columns], at);
    return found.binding as Column;
  };
  return (using === "natural" ? shared() : (using ?? [])).map((name) => [find(name, left), find(name, right)]);
}

export function resolveJoin(join: Join, scope: Scope): Resolved {
  const { type, lateral, at } = join;
  const left = scope.query(join.left, scope);
  const written = scope.query(join.right, lateral ? within(scope, left.columns) : scope);
  if (lateral && !["inner", "cross", "left"].includes(type))
    throw new SqlError(`A LATERAL join must be inner, cross or left, not ${type}.`, at);
  const leftIds = idsOf(left.plan.output);
  const right = written.plan.output.some(({ id }) => leftIds.has(id)) ? reissued(written) : written;

  const pairs = usingPairs(join, left, right);
  const both = [...left.columns, ...right.columns];
  const condition = join.on
    ? requireRowWise(resolveCondition(join.on, within(scope, both), "A join condition"), "A join condition", join.on.at)
    : allOf(
        pairs.map(([a, b]) => callOf("=", [a.value, b.value], scope, at)),
        scope,
      );
  const leftOnly = type === "semi" || type === "anti";
  const output = leftOnly ? left.plan.output : [...left.plan.output, ...right.plan.output];
  let plan: Relation = { kind: "join", type, left: left.plan, right: right.plan, condition, lateral, output };
  const columns = leftOnly ? left.columns : both;
  if (pairs.length === 0) return { plan, columns };

  let keys = pairs.map(([a, b]) => (type === "right" ? b : a));
  if (type === "full") {
    const merged = pairs.map(([a, b]) => named(a.name, callOf("coalesce", [a.value, b.value], scope, at)));
    plan = projectOf(plan, [...output.map(keep), ...merged]);
    keys = merged.map(({ attribute }) => columnFor(attribute));
  }
  const matched = new Set(pairs.flat());
  const rest = columns
    .filter((column) => !keys.includes(column))
    .map((column) => (matched.has(column) ? { ...column, hidden: true } : column));
  return { plan, columns: [...keys, ...rest] };
}
