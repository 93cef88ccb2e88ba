// Which names an expression can see, and what they stand for.
import { didYouMean, type Position, SqlError } from "../errors.js";
import type { FunctionLookup } from "../function.js";
import { type Attribute, columnOf, type Expr, keep, named, projectOf, type Relation } from "../plan.js";
import type { Deferred, Query, Window } from "../syntax.js";
import type { ValueFormat } from "./column-names.js";

export interface Binding {
  readonly name: string;
  readonly value: Expr;
  /** The table name or alias that may stand before it. */
  readonly qualifier?: string | undefined;
  /** Left out of `*`, like each side's own copy of a USING column. */
  readonly hidden?: boolean;
  /** A second mention of a column in one select list, which makes no name ambiguous. */
  readonly repeated?: boolean;
  /** The column of an earlier frame that this one passes on. `df.col()` follows these links. */
  readonly from?: Binding | undefined;
}

export interface Column extends Binding {
  readonly attribute: Attribute;
}

/** An analysed query, with the names that the next step can use. */
export interface Resolved {
  readonly plan: Relation;
  readonly columns: readonly Column[];
  /** Lets a sort or filter use what the select list before it left out. */
  readonly behind?: {
    scope(outer: Scope): Scope;
    /** The plan again with `wanted` computed too, and how to read each from it. */
    extend(wanted: readonly Expr[], at: Position | undefined): { plan: Relation; values: Expr[] };
  };
}

/** The column that holds each row's period, and the key of the `window` call that it stands for. */
export interface TimeWindow {
  readonly key: string;
  readonly column: Expr;
}

export interface Scope {
  readonly functions: FunctionLookup;
  readonly format: ValueFormat;
  /** Searched in order: the first layer that knows a name has it. */
  readonly layers: readonly (readonly Binding[])[];
  /** Takes the place of `layers` within an aggregate's arguments. */
  readonly aggregateLayers?: readonly (readonly Binding[])[] | undefined;
  readonly windows?: ReadonlyMap<string, Window> | undefined;
  readonly groupingKeys?: readonly Expr[] | undefined;
  readonly timeWindow?: TimeWindow | undefined;
  readonly commonTables: ReadonlyMap<string, Resolved>;
  frame(plan: Deferred): Resolved;
  table(query: Extract<Query, { kind: "table" }>): Relation;
  query(query: Query, scope: Scope): Resolved;
}

export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();
export const visible = <T extends Binding>(bindings: readonly T[]): T[] =>
  bindings.filter((binding) => !binding.hidden);

export function columnFor(attribute: Attribute, rest: Partial<Binding> = {}): Column {
  return { ...rest, name: attribute.name, attribute, value: columnOf(attribute) };
}

export function resolvedOf(plan: Relation, qualifier?: string): Resolved {
  return { plan, columns: plan.output.map((attribute) => columnFor(attribute, { qualifier })) };
}

/** A scope that sees these layers first, and then the enclosing query's names. */
export function within(outer: Scope, ...layers: (readonly Binding[])[]): Scope {
  return { ...outer, layers: [...layers, ...outer.layers], aggregateLayers: undefined };
}

/** The plan with exactly the visible columns. */
export function planOf({ plan, columns }: Resolved): Relation {
  const output = visible(columns).map((column) => column.attribute);
  const same = output.length === plan.output.length && output.every((attribute, i) => attribute === plan.output[i]);
  return same ? plan : projectOf(plan, output.map(keep));
}

/** The same rows under new attributes, so that two uses of one plan stay apart. */
export function reissued({ plan, columns }: Resolved, names: readonly string[] = []): Resolved {
  const items = columns.map((column, i) => named(names[i] ?? column.name, column.value));
  return { plan: projectOf(plan, items), columns: columns.map((column, i) => columnFor(items[i]!.attribute, column)) };
}

const fullName = ({ qualifier, name }: Binding): string => (qualifier ? `${qualifier}.${name}` : name);

function only(matches: readonly Binding[], name: string, at: Position | undefined): Binding | undefined {
  const shown = visible(matches);
  const [first, ...others] = shown.length > 0 ? shown : matches;
  if (others.every((other) => other.repeated)) return first;
  const choices = [...new Set([first!, ...others].map(fullName))];
  const fix =
    choices.length > 1
      ? `Write one of: ${choices.join(", ")}.`
      : "Give each table an alias and put it before the name, or rename one column.";
  throw new SqlError(`The column "${name}" is ambiguous. ${fix}`, at);
}

/** The binding that a dotted name starts with, and the field names that follow it. */
export function lookUp(
  parts: readonly string[],
  layers: Scope["layers"],
  at?: Position,
): { binding: Binding; rest: readonly string[] } | undefined {
  for (const layer of layers) {
    for (const length of [3, 2, 1]) {
      if (parts.length < length || (length === 3 && !/^(global_temp|default)$/i.test(parts[0]!))) continue;
      const matches = layer.filter(
        (binding) =>
          sameName(binding.name, parts[length - 1]) && (length === 1 || sameName(binding.qualifier, parts[length - 2])),
      );
      const binding = only(matches, parts.slice(0, length).join("."), at);
      if (binding) return { binding, rest: parts.slice(length) };
    }
  }
  return undefined;
}

/** The binding in `layers` that carries a frame's column. After a self-join, it is the one with the shortest way back. */
export function descendantOf(origin: Binding, layers: Scope["layers"], at?: Position): Binding | undefined {
  const distance = (binding: Binding): number => {
    let steps = 0;
    for (let link: Binding | undefined = binding; link; link = link.from, steps++) if (link === origin) return steps;
    const [a, b] = [binding.value, origin.value];
    return a.kind === "column" && b.kind === "column" && a.attribute.id === b.attribute.id
      ? Number.MAX_SAFE_INTEGER
      : Infinity;
  };
  for (const layer of layers) {
    const distances = layer.map(distance);
    const nearest = Math.min(...distances);
    if (nearest < Infinity)
      return only(
        layer.filter((_, i) => distances[i] === nearest),
        origin.name,
        at,
      );
  }
  return undefined;
}

const LISTED_COLUMNS = 20;

export class UnknownColumnError extends SqlError {
  constructor(parts: readonly string[], layers: Scope["layers"], at?: Position) {
    const bindings = layers.flatMap(visible);
    const names = [...new Set(bindings.map((binding) => (parts.length > 1 ? fullName(binding) : binding.name)))];
    const listed = `${names.slice(0, LISTED_COLUMNS).join(", ")}${names.length > LISTED_COLUMNS ? ", …" : ""}`;
    const name = parts.join(".");
    const dotted = parts.length > 1 && bindings.some((binding) => sameName(binding.name, name));
    const hint = dotted ? ` A name with a dot needs backticks: \`${name}\`.` : didYouMean(name, names);
    super(`There is no column "${name}".${hint}${names.length > 0 ? ` The columns are: ${listed}.` : ""}`, at);
  }
}
