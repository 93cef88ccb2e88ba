// Walks and rebuilds analysed expressions and plans.

import type { Attribute, Call, Expr, Named, Relation } from "./plan.js";
import type { FrameBound, SortKey } from "./syntax.js";
import { typeKey } from "./types.js";
import { microsOf } from "./values.js";

type Rewrite = (expression: Expr) => Expr;
export type Subquery = Extract<Expr, { plan: Relation }>;

export const isSubquery = (expression: Expr): expression is Subquery => "plan" in expression;
export const isWindow = (expression: Expr): boolean => expression.kind === "call" && expression.over !== undefined;
export const isAggregate = (expression: Expr): boolean =>
  expression.kind === "grouping" ||
  (expression.kind === "call" && expression.entry.kind === "aggregate" && !expression.over);

export function isCallOf<Name extends string>(
  expression: Expr,
  name: Name,
): expression is Call & { readonly entry: { readonly name: Name } } {
  return expression.kind === "call" && expression.entry.name === name;
}

const mapKeys = (keys: readonly SortKey<Expr>[], rewrite: Rewrite): SortKey<Expr>[] =>
  keys.map((key) => ({ ...key, expression: rewrite(key.expression) }));

/** Rebuilds an expression from its rewritten children. A subquery's plan is not a child. */
export function mapChildren(expression: Expr, rewrite: Rewrite): Expr {
  const all = (list: readonly Expr[]): Expr[] => list.map((item) => rewrite(item));
  switch (expression.kind) {
    case "cast":
    case "field":
      return { ...expression, child: rewrite(expression.child) };
    case "lambda":
      return { ...expression, body: rewrite(expression.body) };
    case "inSubquery":
      return { ...expression, values: all(expression.values) };
    case "grouping":
      return { ...expression, keys: all(expression.keys) };
    case "call": {
      const { filter, within, over } = expression;
      return {
        ...expression,
        args: all(expression.args),
        filter: filter && rewrite(filter),
        within: within && mapKeys(within, rewrite),
        over: over && { ...over, partitionBy: all(over.partitionBy), orderBy: mapKeys(over.orderBy, rewrite) },
      };
    }
    default:
      return expression;
  }
}

export function childrenOf(expression: Expr): readonly Expr[] {
  if (expression.kind === "column" || expression.kind === "literal") return [];
  if (expression.kind === "call" && !expression.filter && !expression.within && !expression.over)
    return expression.args;
  const children: Expr[] = [];
  mapChildren(expression, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** Replaces the outermost parts for which `replace` gives an expression. */
export function replaceExprs(expression: Expr, replace: (part: Expr) => Expr | undefined): Expr {
  return replace(expression) ?? mapChildren(expression, (child) => replaceExprs(child, replace));
}

/** The outermost parts that pass `test`. */
export function findExprs(expression: Expr, test: (part: Expr) => boolean): Expr[] {
  return test(expression) ? [expression] : childrenOf(expression).flatMap((child) => findExprs(child, test));
}

export function containsExpr(expression: Expr, test: (part: Expr) => boolean): boolean {
  return test(expression) || childrenOf(expression).some((child) => containsExpr(child, test));
}

export function isVolatile(expression: Expr): boolean {
  return containsExpr(expression, (part) => part.kind === "call" && part.entry.volatile === true);
}

/** Whether it has the same value in every row. */
export function isConstant(expression: Expr): boolean {
  const dependsOnRows = (part: Expr): boolean =>
    part.kind === "column" ||
    isSubquery(part) ||
    isAggregate(part) ||
    (part.kind === "call" && Boolean(part.entry.volatile || part.entry.kind));
  return !containsExpr(expression, dependsOnRows);
}

export function conjuncts(condition: Expr | undefined): Expr[] {
  if (!condition) return [];
  return isCallOf(condition, "and") ? condition.args.flatMap(conjuncts) : [condition];
}

export function inputsOf(plan: Relation): readonly Relation[] {
  return "input" in plan ? [plan.input] : "left" in plan ? [plan.left, plan.right] : [];
}

export function mapInputs(plan: Relation, rewrite: (input: Relation) => Relation): Relation {
  if ("input" in plan) return { ...plan, input: rewrite(plan.input) };
  return "left" in plan ? { ...plan, left: rewrite(plan.left), right: rewrite(plan.right) } : plan;
}

/** Rebuilds one node from its rewritten expressions. */
export function mapExpressions(plan: Relation, rewrite: Rewrite): Relation {
  const items = (list: readonly Named[]): Named[] =>
    list.map((item) => ({ ...item, expression: rewrite(item.expression) }));
  switch (plan.kind) {
    case "values":
      return { ...plan, rows: plan.rows.map((row) => row.map((value) => rewrite(value))) };
    case "project":
      return { ...plan, items: items(plan.items) };
    case "filter":
      return { ...plan, condition: rewrite(plan.condition) };
    case "aggregate":
      return { ...plan, keys: items(plan.keys), aggregates: items(plan.aggregates) };
    case "join":
      return { ...plan, condition: plan.condition && rewrite(plan.condition) };
    case "generate":
    case "annotate":
      return { ...plan, call: rewrite(plan.call) as Call };
    case "sort":
      return { ...plan, keys: mapKeys(plan.keys, rewrite) };
    case "distinct":
      return { ...plan, on: plan.on?.map((key) => rewrite(key)) };
    default:
      return plan;
  }
}

export function expressionsOf(plan: Relation): Expr[] {
  const expressions: Expr[] = [];
  mapExpressions(plan, (expression) => {
    expressions.push(expression);
    return expression;
  });
  return expressions;
}

/** The columns that an expression reads from outside itself, its subqueries' correlated ones included. */
export function referencesOf(expression: Expr): Attribute[] {
  if (expression.kind === "column") return [expression.attribute];
  const references = childrenOf(expression).flatMap(referencesOf);
  if (expression.kind === "lambda")
    return references.filter(({ id }) => !expression.params.some((param) => param.id === id));
  return isSubquery(expression) ? [...references, ...outerReferences(expression.plan)] : references;
}

const outerReferencesOf = new WeakMap<Relation, Attribute[]>();

/** The columns that a plan reads from an enclosing query. */
export function outerReferences(plan: Relation): Attribute[] {
  let references = outerReferencesOf.get(plan);
  if (!references) {
    const inputs = inputsOf(plan);
    const own = idsOf([...inputs.flatMap((input) => input.output), ...(plan.kind === "aggregate" ? plan.output : [])]);
    references = [...expressionsOf(plan).flatMap(referencesOf), ...inputs.flatMap(outerReferences)].filter(
      ({ id }) => !own.has(id),
    );
    outerReferencesOf.set(plan, references);
  }
  return references;
}

export function idsOf(attributes: readonly Attribute[]): Set<number> {
  return new Set(attributes.map(({ id }) => id));
}

/** Swaps columns for expressions, also where a subquery refers to them. */
export function substitute(expression: Expr, values: ReadonlyMap<number, Expr>): Expr {
  const inPlan = (plan: Relation): Relation => {
    const outer = new Map(
      outerReferences(plan).flatMap(({ id }) => (values.has(id) ? [[id, values.get(id)!] as const] : [])),
    );
    return outer.size === 0
      ? plan
      : mapInputs(
          mapExpressions(plan, (part) => substitute(part, outer)),
          inPlan,
        );
  };
  return replaceExprs(expression, (part) => {
    if (part.kind === "column") return values.get(part.attribute.id) ?? part;
    return isSubquery(part)
      ? mapChildren({ ...part, plan: inPlan(part.plan) }, (child) => substitute(child, values))
      : undefined;
  });
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

export function identityOf(value: object): number {
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return identities.get(value)!;
}

/** Equal for expressions that mean the same, however they were spelt. */
export function exprKey(expression: Expr, params: readonly Attribute[] = []): string {
  const key = (child: Expr): string => exprKey(child, params);
  const bound = (limit: FrameBound<Expr> | undefined): string =>
    limit && "offset" in limit ? limit.kind + key(limit.offset) : `${limit?.kind}`;
  switch (expression.kind) {
    case "column": {
      const position = params.findIndex(({ id }) => id === expression.attribute.id);
      return position < 0 ? `#${expression.attribute.id}` : `$${position}`;
    }
    case "literal": {
      const { value } = expression;
      const isOpaque = typeof value === "object" && value !== null && expression.type.kind !== "decimal";
      const text =
        value instanceof Date
          ? microsOf(value)
          : expression.type.kind === "interval" && value
            ? Object.values(value)
            : isOpaque
              ? identityOf(value)
              : value;
      return `${typeKey(expression.type)}${value === null ? "" : JSON.stringify(String(text))}`;
    }
    case "lambda":
      return `lambda(${exprKey(expression.body, [...params, ...expression.params])})`;
    case "cast":
      return `cast(${key(expression.child)},${typeKey(expression.type)},${expression.safe})`;
    case "field":
      return `${key(expression.child)}.${expression.index}`;
    case "call": {
      const { entry, args, distinct, ignoreNulls, over, within } = expression;
      const order = [...(within ?? []), ...(over?.orderBy ?? [])].map((sort) => `${sort.descending}${sort.nullsFirst}`);
      const window = over
        ? [over.partitionBy.length, over.frame?.unit, bound(over.frame?.start), bound(over.frame?.end)]
        : "";
      // Two UDFs can have one name.
      return `${identityOf(entry)}[${args.length},${distinct ?? false},${ignoreNulls ?? false},${order},${window}](${childrenOf(expression).map(key)})`;
    }
    default:
      return `${expression.kind}${isSubquery(expression) ? identityOf(expression.plan) : ""}(${childrenOf(expression).map(key)})`;
  }
}

/** Whether the expression reads any column of the plan. */
export function reads(expression: Expr, { output }: Pick<Relation, "output">): boolean {
  return referencesOf(expression).some(({ id }) => output.some((column) => column.id === id));
}

export function subqueriesOf(plan: Relation): Subquery[] {
  return expressionsOf(plan).flatMap((expression) => findExprs(expression, isSubquery) as Subquery[]);
}

/** A step's inputs, and the plans of its subqueries. */
export const plansBelow = (plan: Relation): Relation[] => [
  ...inputsOf(plan),
  ...subqueriesOf(plan).map((subquery) => subquery.plan),
];

/** Every step of a plan, its subqueries' included. A step that is used twice is listed once. */
export function stepsOf(plan: Relation): Relation[] {
  const steps = new Set([plan]);
  for (const step of steps) for (const below of plansBelow(step)) steps.add(below);
  return [...steps];
}

/** Rebuilds one node with the plans of its subqueries rewritten. */
export function mapSubqueries(plan: Relation, rewrite: (plan: Relation) => Relation): Relation {
  const visit = (expression: Expr): Expr =>
    replaceExprs(expression, (part) =>
      isSubquery(part) ? mapChildren({ ...part, plan: rewrite(part.plan) }, visit) : undefined,
    );
  return subqueriesOf(plan).length > 0 ? mapExpressions(plan, visit) : plan;
}
