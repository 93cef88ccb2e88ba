// Chooses a function's signature, and casts the arguments to it.

import { canCast } from "../coercion.js";
import { didYouMean, type Position, SqlError } from "../errors.js";
import type { ExprBuilder, FunctionEntry, Signature } from "../function.js";
import { memoize } from "../memoize.js";
import { parseExpression } from "../parser/index.js";
import { balanced } from "../parser/limits.js";
import { type Call, type Expr, literalOf } from "../plan.js";
import { type DataType, isSpatial, leafTypes, type Srid, sameType, sridOf, typeName, withSrid } from "../types.js";
import { columnName, spelt } from "./column-names.js";
import {
  bindVariables,
  declaresGeometry,
  fit,
  instantiate,
  paramAt,
  paramsOf,
  patternOf,
  type Variables,
} from "./params.js";
import type { Scope } from "./scope.js";

/** A lambda is analysed only once its parameters' types are known. */
export type Argument = Expr | ((params: readonly DataType[]) => Expr);
export type Modifiers = Pick<Call, "distinct" | "filter" | "ignoreNulls" | "within" | "over">;
type Functions = Pick<Scope, "functions" | "format">;

interface Candidate {
  readonly signature: Signature;
  readonly args: readonly Expr[];
  readonly variables: Variables;
  readonly cost: number;
}

export function implicitCast(expression: Expr, type: DataType): Expr {
  return sameType(expression.type, type)
    ? expression
    : { kind: "cast", child: expression, type, implicit: true, safe: false };
}

export function explicitCast(child: Expr, wanted: DataType, safe: boolean, at?: Position): Expr {
  if (!canCast(child.type, wanted)) {
    const hint = isSpatial(wanted) ? " Use ST_GeomFromWKT, ST_GeomFromWKB or another constructor." : "";
    throw new SqlError(`Cannot cast ${typeName(child.type)} to ${typeName(wanted)}.${hint}`, at);
  }
  // A type name says nothing of SRIDs, so the value keeps its own.
  const srids = new Set(
    leafTypes(child.type)
      .filter(isSpatial)
      .map(({ srid }) => srid),
  );
  const type = withSrid(wanted, srids.size > 1 ? "varies" : (sridOf(child.type) ?? 0));
  return { kind: "cast", child, type, implicit: false, safe };
}

const defaultValue = memoize((sql): Expr => {
  const parsed = parseExpression(sql);
  if (parsed.kind !== "literal") throw new Error(`The function table has a default that is not a literal: ${sql}.`);
  return literalOf(parsed.value, parsed.type);
});

function takesCount(signature: Signature, count: number): boolean {
  const params = paramsOf(signature);
  return (
    count >= params.filter((param) => !param.optional).length &&
    (count <= params.length || params.at(-1)?.variadic === true)
  );
}

function consider(signature: Signature, given: readonly Argument[]): Candidate | undefined {
  const args: Expr[] = [];
  for (const [i, arg] of given.entries()) {
    const pattern = paramAt(signature, i)!;
    const isLambda = typeof arg === "function" || arg.kind === "lambda";
    if (isLambda !== (pattern.kind === "family" && pattern.name === "function")) return undefined;
    if (typeof arg !== "function") {
      args.push(arg);
      continue;
    }
    const earlier = castToPatterns(signature, args);
    if (!earlier) return undefined;
    args.push(arg(signature.lambda!(earlier.args, i)));
  }
  for (const { fallback } of paramsOf(signature).slice(given.length)) {
    if (fallback === undefined) break;
    args.push(defaultValue(fallback));
  }
  const candidate = castToPatterns(signature, args);
  if (!candidate || !signature.coerce) return candidate;
  const types = signature.coerce(candidate.args);
  return types && { ...candidate, args: candidate.args.map((arg, i) => castArgument(arg, types[i] ?? arg.type)) };
}

function castArgument(arg: Expr, type: DataType): Expr {
  return arg.kind === "lambda" ? { ...arg, body: implicitCast(arg.body, type), type } : implicitCast(arg, type);
}

function castToPatterns(signature: Signature, args: readonly Expr[]): Candidate | undefined {
  const uses = args.map((arg, i) => [paramAt(signature, i)!, arg.type] as const);
  const variables = bindVariables(uses);
  const fits = variables && uses.map(([pattern, type]) => fit(pattern, type, variables));
  if (!variables || !fits?.every((result) => result !== undefined)) return undefined;
  const cost = fits.reduce((sum, result) => sum + result.cost, 0);
  return { signature, variables, cost, args: args.map((arg, i) => castArgument(arg, fits[i]!.type)) };
}

function resultOf({ signature, args, variables }: Candidate): { type: DataType; srid?: Srid } {
  const { returns, srid: rule = "first" } = signature;
  const type = typeof returns === "string" ? instantiate(patternOf(returns), variables) : returns(args);
  const hasRule = typeof returns === "string" ? declaresGeometry(patternOf(returns)) : signature.srid !== undefined;
  if (!hasRule) return { type };
  const first = (): Srid => args.map((arg) => sridOf(arg.type)).find((srid) => srid !== undefined) ?? 0;
  const srid =
    rule === "first"
      ? first()
      : rule === "value"
        ? "varies"
        : typeof rule === "number"
          ? rule
          : (rule(args) ?? "varies");
  return { type: withSrid(type, srid), srid };
}

function mismatch(entry: FunctionEntry, args: readonly Argument[]): string {
  const types = args.map((arg) => (typeof arg === "function" ? "lambda" : typeName(arg.type)));
  if (entry.hidden)
    return `"${entry.name}" cannot be applied to ${types.join(" and ") || "nothing"}. Cast the values to types that fit.`;
  const forms = entry.signatures.map(({ params }) => `${entry.name}(${params})`).join(" or ");
  const fitting = entry.signatures.filter((signature) => takesCount(signature, args.length));
  const problem =
    fitting.length > 0
      ? `does not take (${types.join(", ")})`
      : `does not take ${args.length} argument${args.length === 1 ? "" : "s"}`;
  const needsGeometry = fitting.some((signature) =>
    types.some((type, i) => ["string", "binary"].includes(type) && declaresGeometry(paramAt(signature, i))),
  );
  return `${entry.name} ${problem}.${needsGeometry ? " Make a geometry first, with ST_GeomFromWKT or ST_GeomFromWKB." : ""} Write ${forms}.`;
}

export function entryFor(name: string, { functions }: Functions, at?: Position): FunctionEntry {
  const entry = functions.get(name);
  if (entry) return entry;
  const hint = /^rs_/i.test(name) ? " Raster functions are not supported." : didYouMean(name, functions.names());
  throw new SqlError(`There is no function "${name}".${hint}`, at);
}

export function callOf(
  callee: string | FunctionEntry,
  given: readonly Argument[],
  scope: Functions,
  at?: Position,
  modifiers: Modifiers = {},
): Expr {
  const [name, entry] = typeof callee === "string" ? [callee, entryFor(callee, scope, at)] : [callee.name, callee];
  try {
    let best: Candidate | undefined;
    for (const signature of entry.signatures) {
      const candidate = takesCount(signature, given.length) ? consider(signature, given) : undefined;
      if (candidate && (!best || candidate.cost < best.cost)) best = candidate;
      if (best?.cost === 0) break;
    }
    if (!best) throw new Error(mismatch(entry, given));
    const { signature, args } = best;
    const call: Call = {
      kind: "call",
      entry,
      signature,
      name: name.toLowerCase(),
      args,
      given: given.length,
      ...resultOf(best),
      ...modifiers,
    };
    return signature.expand
      ? spelt(signature.expand(args, builderFor(scope, at)), columnName(call, scope.format))
      : call;
  } catch (error) {
    throw error instanceof SqlError && error.line !== undefined ? error : new SqlError((error as Error).message, at);
  }
}

export function builderFor(scope: Functions, at?: Position): ExprBuilder {
  return {
    call: (name, ...args) => callOf(name, args, scope, at),
    cast: (expression, type) =>
      sameType(expression.type, type) ? expression : explicitCast(expression, type, false, at),
  };
}

/** Joins conditions with AND, as a balanced tree. Undefined for none. */
export function allOf(conditions: readonly Expr[], scope: Functions): Expr | undefined {
  return conditions.length > 0 ? balanced(conditions, (a, b) => callOf("and", [a, b], scope)) : undefined;
}
