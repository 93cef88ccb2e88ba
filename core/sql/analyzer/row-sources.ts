// What makes rows without a table: VALUES, range() and generators.

import { didYouMean, type Position, SqlError } from "../errors.js";
import { constantOf, type Expr, newAttribute, type Relation } from "../plan.js";
import type { Expression, Query } from "../syntax.js";
import { BIGINT, isIntegral } from "../types.js";
import { callOf, implicitCast } from "./calls.js";
import { commonTypeOf, requireRowWise, resolveExpression } from "./expressions.js";
import { generate, generatorOf, isGenerator } from "./projection.js";
import { columnFor, type Resolved, resolvedOf, type Scope, within } from "./scope.js";
import { seeded } from "./seeds.js";
import { ONE_ROW } from "./select.js";

type Node<Kind> = Extract<Query, { kind: Kind }>;

const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
};

function wholeNumber(expression: Expr): bigint | undefined {
  const value = constantOf(expression);
  if (typeof value === "bigint" || Number.isInteger(value)) return BigInt(value as number);
  if (expression.kind === "cast" && isIntegral(expression.type)) return wholeNumber(expression.child);
  if (expression.kind !== "call") return undefined;
  const [a, b] = expression.args.map(wholeNumber);
  return a === undefined || b === undefined ? undefined : ARITHMETIC[expression.name]?.(a, b);
}

export function resolveWholeNumber(expression: Expression, scope: Scope, place: string): bigint {
  const value = wholeNumber(resolveExpression(expression, { ...scope, layers: [] }));
  if (value === undefined) throw new SqlError(`${place} needs a constant whole number.`, expression.at);
  return value;
}

export function resolveValues({ rows: written, at }: Node<"values">, scope: Scope): Resolved {
  const rows = written.map((row) =>
    row.map((value) => requireRowWise(resolveExpression(value, scope), "VALUES", value.at)),
  );
  const uneven = rows.findIndex((row) => row.length !== rows[0]!.length);
  if (uneven >= 0)
    throw new SqlError(
      `Row ${uneven + 1} of VALUES has ${rows[uneven]!.length} value(s), and the first has ${rows[0]!.length}.`,
      written[uneven]![0]?.at ?? at,
    );
  const output = written[0]!.map((value, i) => {
    const type = commonTypeOf(
      rows.map((row) => row[i]!.type),
      `Column ${i + 1} of VALUES`,
      at,
      false,
    );
    return newAttribute(value.kind === "alias" ? value.names[0]! : `col${i + 1}`, type);
  });
  return resolvedOf({
    kind: "values",
    rows: rows.map((row) => row.map((value, i) => implicitCast(value, output[i]!.type))),
    output,
  });
}

function resolveRange(args: readonly Expression[], scope: Scope, at: Position | undefined): Relation {
  if (args.length < 1 || args.length > 4)
    throw new SqlError("Write range(end), or range(start, end) with an optional step.", at);
  const numbers = args.map((arg) => resolveWholeNumber(arg, scope, "range"));
  const [start, end, step = 1n] = numbers.length === 1 ? [0n, ...numbers] : numbers;
  if (step === 0n) throw new SqlError("The step of range cannot be 0.", at);
  return { kind: "range", start: start!, end: end!, step, output: [newAttribute("id", BIGINT)] };
}

export function resolveTableFunction({ name, args, at }: Node<"tableFunction">, scope: Scope): Resolved {
  if (name.toLowerCase() === "range") return resolvedOf(resolveRange(args, scope, at));
  const call =
    scope.functions.get(name)?.kind === "generator" && resolveExpression({ kind: "call", name, args, at }, scope);
  if (call && isGenerator(call)) return resolvedOf(generate(ONE_ROW.plan, generatorOf(call, [], at)));
  const known = [
    "range",
    ...[...scope.functions.names()].filter((other) => scope.functions.get(other)?.kind === "generator"),
  ];
  throw new SqlError(`There is no table function "${name}".${didYouMean(name, known)}`, at);
}

export function resolveLateralView(view: Node<"lateralView">, scope: Scope): Resolved {
  const input = scope.query(view.input, scope);
  let call = resolveExpression(view.generator, within(scope, input.columns));
  // Sedona's ST_Pixelize was once a generator, and queries written for it leave out explode.
  if (!isGenerator(call) && call.type.kind === "array" && call.type.element.kind === "pixel")
    call = callOf("explode", [call], scope);
  if (!isGenerator(call))
    throw new SqlError("LATERAL VIEW needs a generator, such as explode(array).", view.generator.at);
  for (const arg of call.args) requireRowWise(arg, "LATERAL VIEW", view.generator.at);
  const generator = generatorOf(call, view.columns, view.at);
  const generated = generator.generated.map((attribute) => columnFor(attribute, { qualifier: view.name }));
  return { plan: seeded(generate(input.plan, generator, view.outer)), columns: [...input.columns, ...generated] };
}
