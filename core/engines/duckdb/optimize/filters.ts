// Moves each condition as far down as it keeps its meaning.
import { conjunction } from "../../../functions/builtins.js";
import type { Join } from "../../../sql/explain.js";
import { type Expr, keep, projectOf, type Relation } from "../../../sql/plan.js";
import {
  conjuncts,
  containsExpr,
  idsOf,
  isCallOf,
  isSubquery,
  isVolatile,
  isWindow,
  mapInputs,
  mapSubqueries,
  outerReferences,
  reads,
  referencesOf,
  substitute,
} from "../../../sql/traverse.js";
import { spatialPlanOf } from "../joins/strategy.js";
import { definitionsOf, isInlinable } from "./projections.js";

function split(conditions: readonly Expr[], test: (condition: Expr) => boolean): [Expr[], Expr[]] {
  return [conditions.filter(test), conditions.filter((condition) => !test(condition))];
}

function withFilter(input: Relation, conditions: readonly Expr[]): Relation {
  const condition = conjunction(conditions);
  return condition ? mapSubqueries({ kind: "filter", input, condition, output: input.output }, pushFilters) : input;
}

/** Turns `[NOT] EXISTS (… WHERE a spatial condition)` into a join, so that it gets an index. */
function existenceJoin(left: Relation, condition: Expr): Join | undefined {
  const negated = isCallOf(condition, "not");
  const test = negated ? condition.args[0]! : condition;
  if (test.kind !== "subquery" || test.form !== "exists") return undefined;
  let inner = test.plan;
  while (inner.kind === "project") inner = inner.input;
  if (inner.kind !== "filter" || outerReferences(inner.input).length > 0) return undefined;
  const leftIds = idsOf(left.output);
  if (inner.input.output.some(({ id }) => leftIds.has(id))) return undefined;
  const join: Join = {
    kind: "join",
    type: negated ? "anti" : "semi",
    left,
    right: inner.input,
    condition: inner.condition,
    output: left.output,
  };
  return spatialPlanOf(join) ? join : undefined;
}

const isInner = (plan: Relation): plan is Join =>
  plan.kind === "join" && !plan.lateral && (plan.type === "inner" || plan.type === "cross");

function innerJoin(left: Relation, right: Relation): Join {
  return { kind: "join", type: "inner", left, right, output: [...left.output, ...right.output] };
}

/** Orders `FROM a, b, c` so that each table joins those before it on some condition. */
function connected(join: Join, conditions: readonly Expr[]): Join {
  const tables: Relation[] = [];
  let rest: Relation = join;
  for (; isInner(rest) && !rest.condition; rest = rest.left) tables.unshift(rest.right);
  if (tables.length < 2) return join;
  let plan = rest;
  while (tables.length > 0) {
    const joined = plan;
    const next = tables.findIndex((table) =>
      conditions.some((condition) => reads(condition, joined) && reads(condition, table)),
    );
    plan = innerJoin(joined, tables.splice(Math.max(next, 0), 1)[0]!);
  }
  return plan as Join;
}

function pushIntoJoin(written: Join, above: readonly Expr[]): Relation {
  const join = isInner(written) ? connected(written, above) : written;
  const { type, left, right } = join;
  const inner = isInner(join);
  const onlyLeft = (condition: Expr): boolean => !isVolatile(condition) && !reads(condition, right);
  const onlyRight = (condition: Expr): boolean => !isVolatile(condition) && !reads(condition, left);
  const never = (): boolean => false;

  // From above, a condition may enter a side whose rows are never padded with NULLs. From ON, a side whose rows may go.
  const [whereLeft, notLeft] = split(above, type === "right" || type === "full" ? never : onlyLeft);
  const [whereRight, across] = split(notLeft, inner || type === "right" ? onlyRight : never);
  const [entering, staying] = split(across, (condition) => inner && !containsExpr(condition, isSubquery));
  const [onLeft, onRest] = split(
    conjuncts(join.condition),
    inner || type === "right" || type === "semi" ? onlyLeft : never,
  );
  const [onRight, on] = split(onRest, type === "right" || type === "full" || join.lateral ? never : onlyRight);

  const pushed = mapSubqueries({ ...join, condition: conjunction([...on, ...entering]) }, pushFilters) as Join;
  const plan = withFilter(
    { ...pushed, left: push(left, [...onLeft, ...whereLeft]), right: push(right, [...onRight, ...whereRight]) },
    staying,
  );
  return join === written ? plan : projectOf(plan, written.output.map(keep));
}

function push(plan: Relation, conditions: readonly Expr[]): Relation {
  const through = (
    input: Relation,
    test: (condition: Expr) => boolean,
    rewrite = (condition: Expr): Expr => condition,
  ): Relation => {
    const [passing, staying] = split(conditions, test);
    return withFilter(
      mapInputs(mapSubqueries(plan, pushFilters), () => push(input, passing.map(rewrite))),
      staying,
    );
  };
  switch (plan.kind) {
    case "filter": {
      const [fixed, movable] = split(conjuncts(plan.condition), isVolatile);
      let input = plan.input;
      const plain = movable.filter((condition) => {
        const join = existenceJoin(input, condition);
        input = join ?? input;
        return !join;
      });
      return fixed.length > 0
        ? withFilter(push(input, plain), [...fixed, ...conditions])
        : push(input, [...plain, ...conditions]);
    }
    case "project": {
      const definitions = definitionsOf(plan.items);
      const isRowWise = !plan.items.some(
        ({ expression }) => isVolatile(expression) || containsExpr(expression, isWindow),
      );
      const passes = (condition: Expr): boolean =>
        isRowWise &&
        isInlinable(condition) &&
        referencesOf(condition).every(({ id }) => definitions.has(id) && isInlinable(definitions.get(id)!));
      return through(plan.input, passes, (condition) => substitute(condition, definitions));
    }
    case "sort":
      return through(plan.input, () => true);
    case "generate":
      return through(plan.input, (condition) => !reads(condition, { output: plan.generated }));
    case "join":
      return pushIntoJoin(plan, conditions);
    default:
      return withFilter(mapInputs(mapSubqueries(plan, pushFilters), pushFilters), conditions);
  }
}

export function pushFilters(plan: Relation): Relation {
  return push(plan, []);
}
