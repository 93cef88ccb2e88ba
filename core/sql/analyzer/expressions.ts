// Resolves names and types within one expression.

import { commonType } from "../coercion.js";
import { didYouMean, type Position, SqlError } from "../errors.js";
import { columnOf, constantOf, type Expr, literalOf, named, newAttribute, projectOf } from "../plan.js";
import type { Expression, SortKey } from "../syntax.js";
import { containsExpr, exprKey, isAggregate, isVolatile, isWindow } from "../traverse.js";
import { arrayOf, BIGINT, BOOLEAN, type DataType, INT, STRING, TINYINT, typeName } from "../types.js";
import { type Argument, callOf, entryFor, explicitCast, implicitCast, type Modifiers } from "./calls.js";
import { columnName, spelt } from "./column-names.js";
import { isGenerator, MISPLACED_GENERATOR } from "./projection.js";
import {
  type Binding,
  type Column,
  descendantOf,
  lookUp,
  planOf,
  type Scope,
  sameName,
  UnknownColumnError,
  visible,
  within,
} from "./scope.js";
import { isTimeWindow, periodFor } from "./time-windows.js";
import { resolveWindow } from "./windows.js";

type Node<Kind> = Extract<Expression, { kind: Kind }>;

/** Spark reads these as calls where no column has the name. */
const BARE_CALLS = ["current_date", "current_timestamp", "current_user"];

export function resolveExpression(expression: Expression, scope: Scope): Expr {
  const { at } = expression;
  switch (expression.kind) {
    case "literal":
      return literalOf(expression.value, expression.type);
    case "name":
    case "attribute":
      return resolveName(expression, scope).value;
    case "alias":
      return resolveExpression(expression.child, scope);
    case "call":
      return resolveCall(expression, scope);
    case "cast":
      return explicitCast(resolveExpression(expression.child, scope), expression.type, expression.safe ?? false, at);
    case "extract":
      return extract(resolveExpression(expression.child, scope), resolveExpression(expression.key, scope), scope, at);
    case "subquery": {
      const plan = planOf(scope.query(expression.query, within(scope)));
      if (expression.form === "exists") return { kind: "subquery", form: "exists", plan, type: BOOLEAN };
      if (plan.output.length !== 1)
        throw new SqlError(`A subquery used as a value must have one column, not ${plan.output.length}.`, at);
      return { kind: "subquery", form: "scalar", plan, type: plan.output[0]!.type };
    }
    case "inSubquery":
      return resolveMembership(expression, scope);
    case "star":
      throw new SqlError('"*" can stand only in a select list or among the arguments of a function.', at);
    case "lambda":
      throw new SqlError("A lambda can only be an argument of a function such as transform or filter.", at);
  }
}

/** The value of a name, and its binding where the name is a whole column. */
export function resolveName(name: Node<"name" | "attribute">, scope: Scope): { value: Expr; binding?: Binding } {
  if (name.kind === "attribute") {
    const { id } = name.attribute;
    const binding = scope.layers.flat().find((known) => (known as Partial<Column>).attribute?.id === id);
    if (!binding) throw new UnknownColumnError([name.attribute.name], scope.layers, name.at);
    return { value: binding.value, binding };
  }
  const { parts, frame, at } = name;
  const layers = frame ? [scope.frame(frame).columns] : scope.layers;
  const found = lookUp(parts, layers, at);
  if (!found && parts.length === 1 && BARE_CALLS.includes(parts[0]!.toLowerCase()))
    return { value: callOf(parts[0]!, [], scope, at) };
  const binding = found && frame ? descendantOf(found.binding, scope.layers, at) : found?.binding;
  if (!found || !binding) throw new UnknownColumnError(parts, found ? scope.layers : layers, at);
  const isLambdaParam = binding.qualifier === LAMBDA;
  const column = spelt(
    binding.value,
    isLambdaParam ? "namedlambdavariable()" : parts[parts.length - found.rest.length - 1]!,
  );
  if (found.rest.length === 0) return { value: column, binding };
  return { value: found.rest.reduce((value, field) => extract(value, literalOf(field, STRING), scope, at), column) };
}

function extract(child: Expr, key: Expr, scope: Scope, at: Position | undefined): Expr {
  const name = key.type.kind === "string" ? constantOf(key) : undefined;
  const struct = child.type.kind === "array" ? child.type.element : child.type;
  if (struct.kind === "struct" && typeof name === "string") {
    const matches = struct.fields.flatMap((field, index) =>
      sameName(field.name, name) ? [{ index, type: field.type }] : [],
    );
    const names = struct.fields.map((field) => field.name);
    if (matches.length > 1) throw new SqlError(`The struct has more than one field named "${name}".`, at);
    if (!matches[0])
      throw new SqlError(
        `There is no field "${name}".${didYouMean(name, names)} The fields are: ${names.join(", ")}.`,
        at,
      );
    const { index, type } = matches[0];
    return { kind: "field", child, index, type: struct === child.type ? type : arrayOf(type) };
  }
  if (child.type.kind === "array" || child.type.kind === "map") return callOf("[]", [child, key], scope, at);
  const wanted = typeof name === "string" ? `the field "${name}"` : "an element";
  throw new SqlError(
    `Cannot take ${wanted} of a value of type ${typeName(child.type)}. That needs a struct, an array or a map.`,
    at,
  );
}

/** The columns that a star stands for. */
export function expandStar(star: Node<"star">, scope: Scope): Binding[] {
  return columnsUnder(star, scope).filter(({ name }) => !star.pattern || name.search(star.pattern) >= 0);
}

function columnsUnder({ qualifier, frame, at }: Node<"star">, scope: Scope): Binding[] {
  const own = scope.layers[0] ?? [];
  if (frame && qualifier.length === 0) {
    return visible(scope.frame(frame).columns).map((column) => {
      const binding = descendantOf(column, scope.layers, at);
      if (!binding) throw new UnknownColumnError([column.name], scope.layers, at);
      return binding;
    });
  }
  if (qualifier.length === 0) return visible(own);
  const ofTable = own.filter((binding) => sameName(binding.qualifier, qualifier.at(-1)));
  if (ofTable.length > 0 && qualifier.length === 1) return ofTable;
  const child = resolveName({ kind: "name", parts: qualifier, frame, at }, scope).value;
  if (child.type.kind !== "struct")
    throw new SqlError(`"${qualifier.join(".")}.*" needs a table or a struct, not ${typeName(child.type)}.`, at);
  return child.type.fields.map(({ name, type }, index) => ({ name, value: { kind: "field", child, index, type } }));
}

// No table can have this name, so it marks the bindings of a lambda.
const LAMBDA = "\0";

function lambdaArgument({ params: names, body, at }: Node<"lambda">, scope: Scope): Argument {
  return (types: readonly DataType[]): Expr => {
    if (names.length > types.length)
      throw new SqlError(`This lambda takes ${types.length} parameter(s), not ${names.length}.`, at);
    const params = names.map((name, i) => newAttribute(name, types[i]!));
    const bindings = params.map((param) => ({ name: param.name, value: columnOf(param), qualifier: LAMBDA }));
    const resolved = resolveExpression(body, within(scope, bindings));
    return { kind: "lambda", params, body: resolved, type: resolved.type };
  };
}

/** The name that an expression gives to a struct field or a column, where it has one of its own. */
export function ownName(expression: Expression): string | undefined {
  if (expression.kind === "attribute") return expression.attribute.name;
  return expression.kind === "alias"
    ? expression.names[0]
    : expression.kind === "name"
      ? expression.parts.at(-1)
      : undefined;
}

function resolveArguments({ name, args, distinct }: Node<"call">, scope: Scope): Argument[] {
  const [first] = args;
  if (name === "count" && args.length === 1 && first?.kind === "star" && first.qualifier.length === 0 && !distinct)
    return [literalOf(1, INT)];
  const values = args.flatMap((arg): { name?: string | undefined; value: Argument }[] => {
    if (arg.kind === "star")
      return expandStar(arg, { ...scope, layers: scope.layers.filter((layer) => layer[0]?.qualifier !== LAMBDA) });
    if (arg.kind === "lambda") return [{ value: lambdaArgument(arg, scope) }];
    const value = resolveExpression(arg, scope);
    const isNamedField = name === "struct" && arg.kind === "alias";
    return [
      {
        name: ownName(arg),
        value: isNamedField ? spelt(value, `${columnName(value, scope.format)} AS ${ownName(arg)}`) : value,
      },
    ];
  });
  if (name !== "struct") return values.map(({ value }) => value);
  return values.flatMap((field, i) => [literalOf(field.name ?? `col${i + 1}`, STRING), field.value]);
}

function resolveSortKeys(keys: readonly SortKey[], scope: Scope): SortKey<Expr>[] {
  return keys.map((key) => ({ ...key, expression: resolveExpression(key.expression, scope) }));
}

function resolveCall(written: Node<"call">, outer: Scope): Expr {
  const call = { ...written, name: written.name.toLowerCase() };
  const { name, at } = call;
  if (name === "grouping" || name === "grouping_id") return resolveGrouping(call, outer);
  const { kind, name: shown } = call.entry ?? entryFor(written.name, outer, at);
  const groups = kind === "aggregate" && !call.over;
  const scope = groups && outer.aggregateLayers ? { ...outer, layers: outer.aggregateLayers } : outer;
  const refuse = (problem: string): never => {
    throw new SqlError(`${shown} ${problem}.`, at);
  };
  if (kind !== "aggregate" && (call.distinct || call.filter || call.within))
    refuse("is not an aggregate, so it takes no DISTINCT, FILTER or WITHIN GROUP");
  if (kind !== "aggregate" && kind !== "window" && (call.over || call.ignoreNulls))
    refuse("is not an aggregate or window function, so it takes no OVER or IGNORE NULLS");
  if (kind === "window" && !call.over) refuse("is a window function. Add OVER (ORDER BY …)");
  if (call.over && call.distinct) refuse("cannot take DISTINCT in a window. Use size(collect_set(…) OVER …)");

  const modifiers: Modifiers = {
    distinct: call.distinct,
    ignoreNulls: call.ignoreNulls,
    filter: call.filter && resolveCondition(call.filter, scope, "FILTER"),
    within: call.within && resolveSortKeys(call.within, scope),
    over: call.over && resolveWindow(call.over, scope, (part) => resolveExpression(part, scope), at),
  };
  if (kind === "window" && modifiers.over?.orderBy.length === 0) refuse("needs an ORDER BY in its window");
  const args = resolveArguments(call, scope);
  const holds = (test: (part: Expr) => boolean): boolean =>
    args.some((arg) => typeof arg !== "function" && containsExpr(arg, test));
  if (holds(isGenerator)) throw new SqlError(MISPLACED_GENERATOR, at);
  if (groups && holds(isAggregate)) refuse("cannot take another aggregate. Compute the inner one in a subquery");
  if ((groups || call.over) && holds(isWindow)) refuse("cannot take a window function. Compute that in a subquery");
  const result = callOf(call.entry ?? name, args, scope, at, modifiers);
  return isTimeWindow(call) ? periodFor(result, scope, call) : result;
}

function resolveGrouping({ name, args, at }: Node<"call">, scope: Scope): Expr {
  const all = scope.groupingKeys;
  if (!all) throw new SqlError(`${name} needs ROLLUP, CUBE or GROUPING SETS.`, at);
  const keys = args.map((arg) => resolveExpression(arg, scope));
  const known = all.map((key) => exprKey(key));
  if (
    (name === "grouping" && keys.length !== 1) ||
    keys.some((key) => isVolatile(key) || !known.includes(exprKey(key)))
  ) {
    throw new SqlError(`${name} takes ${name === "grouping" ? "one grouping column" : "the grouping columns"}.`, at);
  }
  if (keys.length === 0) return spelt({ kind: "grouping", keys: all, type: BIGINT }, "grouping_id()");
  return { kind: "grouping", keys, type: name === "grouping" ? TINYINT : BIGINT };
}

function resolveMembership({ values, query, at }: Node<"inSubquery">, scope: Scope): Expr {
  const left = values.map((value) => resolveExpression(value, scope));
  const plan = planOf(scope.query(query, within(scope)));
  if (plan.output.length !== left.length) {
    throw new SqlError(
      `IN compares ${left.length} value(s) with a subquery of ${plan.output.length} column(s). Make the counts equal.`,
      at,
    );
  }
  const types = plan.output.map(({ type }, i) => commonTypeOf([left[i]!.type, type], "IN", at));
  const items = plan.output.map((column, i) => named(column.name, implicitCast(columnOf(column), types[i]!)));
  return {
    kind: "inSubquery",
    values: left.map((value, i) => implicitCast(value, types[i]!)),
    plan: projectOf(plan, items),
    type: BOOLEAN,
  };
}

export function commonTypeOf(
  types: readonly DataType[],
  place: string,
  at: Position | undefined,
  promoteToString = true,
): DataType {
  const type = commonType(types, promoteToString);
  if (type) return type;
  throw new SqlError(
    `${place} mixes ${[...new Set(types.map(typeName))].join(" and ")}, which have no common type. Cast them to one.`,
    at,
  );
}

export function resolveCondition(expression: Expression, scope: Scope, clause: string): Expr {
  const condition = resolveExpression(expression, scope);
  if (condition.type.kind === "boolean" || condition.type.kind === "void") return implicitCast(condition, BOOLEAN);
  throw new SqlError(
    `${clause} needs a boolean, not ${typeName(condition.type)}. Compare the value with something.`,
    expression.at,
  );
}

/** Refuses calls that need more than the one row at hand. */
export function requireRowWise(expression: Expr, clause: string, at: Position | undefined): Expr {
  containsExpr(expression, (part) => {
    if (part.kind !== "grouping" && !(part.kind === "call" && part.entry.kind)) return false;
    const name = part.kind === "call" ? part.entry.name : "grouping";
    const fix = isAggregate(part) && clause === "WHERE" ? "Use HAVING" : "Compute it in a subquery first";
    throw new SqlError(`${clause} cannot hold ${name}, which does not give one value for one row. ${fix}.`, at);
  });
  return expression;
}
