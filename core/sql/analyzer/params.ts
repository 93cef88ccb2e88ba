// Reads the parameter lists of the function table, and fits arguments to them.

import { asDecimal, commonType, implicitCastCost } from "../coercion.js";
import type { Signature } from "../function.js";
import { memoize } from "../memoize.js";
import { parseType } from "../parser/index.js";
import {
  arrayOf,
  type DataType,
  DOUBLE,
  INT,
  isIntegral,
  isNumeric,
  isSpatial,
  mapOf,
  sridOf,
  VOID,
  withSrid,
} from "../types.js";

export type Pattern =
  | { readonly kind: "type"; readonly type: DataType }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "family"; readonly name: string }
  | { readonly kind: "array" | "map"; readonly parts: readonly Pattern[] };

export interface Param {
  readonly name: string;
  readonly pattern: Pattern;
  readonly optional: boolean;
  readonly variadic: boolean;
  /** The default, as SQL. */
  readonly fallback: string | undefined;
}

const FAMILIES = ["any", "numeric", "integral", "decimal", "interval", "struct", "function"];

/** Splits at the commas outside brackets and quotes. */
function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/'(?:[^'\\]|\\.)*'|./gs)) {
    depth += "<(".includes(token) ? 1 : ">)".includes(token) ? -1 : 0;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

export const patternOf: (text: string) => Pattern = memoize((text) => {
  if (/^[A-Z]$/.test(text)) return { kind: "variable", name: text };
  if (FAMILIES.includes(text)) return { kind: "family", name: text };
  const [, container, inside] = /^(array|map)<(.*)>$/.exec(text) ?? [];
  return container
    ? { kind: container as "array" | "map", parts: splitList(inside!).map(patternOf) }
    : { kind: "type", type: parseType(text) };
});

function parseParam(text: string): Param {
  const match = /^(\.\.\.)?(\w+)(\?)? +([^=]+?)(?: *= *(.+))?$/s.exec(text);
  if (!match) throw new Error(`The function table has a malformed parameter: "${text}".`);
  const [, dots, name, mark, type, fallback] = match;
  return {
    name: name!,
    pattern: patternOf(type!),
    variadic: !!dots,
    optional: !!(dots || mark || fallback),
    fallback,
  };
}

const parseParams = memoize((list) => splitList(list).map(parseParam));

export const paramsOf = ({ params }: Pick<Signature, "params">): readonly Param[] => parseParams(params);

export function paramAt(signature: Signature, index: number): Pattern | undefined {
  const params = paramsOf(signature);
  return (params[index] ?? (params.at(-1)?.variadic ? params.at(-1) : undefined))?.pattern;
}

/** Whether the pattern itself says geometry or geography, rather than letting any type through. */
export function declaresGeometry(pattern: Pattern | undefined): boolean {
  if (pattern?.kind === "type") return sridOf(pattern.type) !== undefined;
  return pattern !== undefined && "parts" in pattern && pattern.parts.some(declaresGeometry);
}

export type Variables = ReadonlyMap<string, DataType>;

const partsOf = (type: DataType): readonly DataType[] =>
  type.kind === "array" ? [type.element] : type.kind === "map" ? [type.key, type.value] : [VOID, VOID];
const containerOf = (kind: "array" | "map", [first, second]: readonly DataType[]): DataType =>
  kind === "array" ? arrayOf(first!) : mapOf(first!, second!);

/** Gives each type variable the common type of its uses. Undefined where some have none. */
export function bindVariables(uses: readonly (readonly [Pattern, DataType])[]): Variables | undefined {
  const seen = new Map<string, DataType[]>();
  const visit = (pattern: Pattern, type: DataType): void => {
    if (pattern.kind === "variable")
      seen
        .set(pattern.name, seen.get(pattern.name) ?? [])
        .get(pattern.name)!
        .push(type);
    else if ("parts" in pattern) for (const [i, part] of pattern.parts.entries()) visit(part, partsOf(type)[i] ?? VOID);
  };
  for (const [pattern, type] of uses) visit(pattern, type);
  const bound = [...seen].map(([name, types]) => [name, commonType(types)] as const);
  return bound.every(([, type]) => type) ? new Map(bound as [string, DataType][]) : undefined;
}

function fitFamily(family: string, type: DataType): DataType | undefined {
  const isNull = type.kind === "void";
  switch (family) {
    case "numeric":
      return isNumeric(type) ? type : isNull || type.kind === "string" ? DOUBLE : undefined;
    case "integral":
      return isIntegral(type) ? type : isNull ? INT : undefined;
    case "decimal":
      return isNumeric(type) || isNull || type.kind === "string" ? asDecimal(type) : undefined;
    case "interval":
      return isNull ? { kind: "interval", from: "day", to: "second" } : type.kind === family ? type : undefined;
    case "struct":
      return type.kind === family ? type : undefined;
    default:
      return type;
  }
}

/** The type that an argument is cast to for this parameter, and what that costs. Undefined where it does not fit. */
export function fit(
  pattern: Pattern,
  type: DataType,
  variables: Variables,
): { type: DataType; cost: number } | undefined {
  if ("parts" in pattern) {
    if (type.kind !== pattern.kind && type.kind !== "void") return undefined;
    const parts = pattern.parts.map((part, i) => fit(part, partsOf(type)[i]!, variables));
    if (!parts.every((part) => part !== undefined)) return undefined;
    return {
      type: containerOf(
        pattern.kind,
        parts.map((part) => part.type),
      ),
      cost: Math.max(...parts.map((part) => part.cost)),
    };
  }
  if (pattern.kind === "variable") return { type: variables.get(pattern.name)!, cost: 0 };
  let target = pattern.kind === "family" ? fitFamily(pattern.name, type) : pattern.type;
  if (target && pattern.kind === "type")
    target = isSpatial(target) && target.kind === type.kind ? type : withSrid(target, sridOf(type) ?? 0);
  const cost = target && (target === type ? 0 : implicitCastCost(type, target));
  return target && cost !== undefined ? { type: target, cost } : undefined;
}

/** The type that a result pattern stands for. */
export function instantiate(pattern: Pattern, variables: Variables): DataType {
  if (pattern.kind === "type") return pattern.type;
  if ("parts" in pattern)
    return containerOf(
      pattern.kind,
      pattern.parts.map((part) => instantiate(part, variables)),
    );
  return pattern.name === "interval" ? { kind: "interval" } : (variables.get(pattern.name) ?? VOID);
}
