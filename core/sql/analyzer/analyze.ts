// Analysis in two steps: fetch the frames and tables that a query mentions, which may read files; then resolve it.
import type { Position } from "../errors.js";
import type { FunctionLookup } from "../function.js";
import type { Relation } from "../plan.js";
import type { Deferred, Query } from "../syntax.js";
import type { ValueFormat } from "./column-names.js";
import { resolveQuery } from "./queries.js";
import { planOf, type Resolved, resolvedOf, type Scope, visible } from "./scope.js";
import { needsOwnSeeds } from "./seeds.js";

export interface Environment {
  readonly functions: FunctionLookup;
  readonly format: ValueFormat;
  table(parts: readonly string[], at: Position | undefined): Promise<Relation>;
}

type TableNode = Extract<Query, { kind: "table" }>;

/** The aliases and lineage of each analysed frame, for the frames built on it. */
const resolutions = new WeakMap<Relation, Resolved>();
const NOT_SYNTAX = new Set(["at", "value", "type", "entry", "attribute"]);

/** The frames and tables that a query mentions, leaving out its own CTEs. */
function mentionsOf(query: Query): { frames: Set<Deferred>; tables: TableNode[] } {
  const frames = new Set<Deferred>();
  const tables: TableNode[] = [];
  const visit = (node: unknown, common: readonly string[]): void => {
    if (typeof node === "function") frames.add(node as Deferred);
    if (typeof node !== "object" || node === null) return;
    const part = node as Query;
    if (part.kind === "table") {
      if (part.parts.length > 1 || !common.includes(part.parts[0]!.toLowerCase())) tables.push(part);
    } else if (part.kind === "with") {
      const names = part.tables.map(({ name }) => name.toLowerCase());
      for (const [i, table] of part.tables.entries()) visit(table.query, [...common, ...names.slice(0, i)]);
      visit(part.body, [...common, ...names]);
    } else {
      for (const [key, child] of node instanceof Map ? node : Object.entries(node)) {
        if (node instanceof Map || !NOT_SYNTAX.has(key)) visit(child, common);
      }
    }
  };
  visit(query, []);
  return { frames, tables };
}

/** Lets `plan`, which has the same output, stand in for `original` with its aliases and lineage. */
export function sameColumns(plan: Relation, original: Relation): Relation {
  const columns = resolutions.get(original)?.columns;
  if (columns) resolutions.set(plan, { plan, columns: visible(columns) });
  return plan;
}

export async function analyze(query: Query, environment: Environment): Promise<Relation> {
  const mentions = mentionsOf(query);
  const keyOf = ({ parts }: TableNode): string => JSON.stringify(parts);
  const frames = new Map<Deferred, Resolved>();
  const tables = new Map<string, Relation>();
  for (const frame of mentions.frames) {
    const plan = await frame();
    if (!resolutions.has(plan)) resolutions.set(plan, resolvedOf(plan));
    frames.set(frame, resolutions.get(plan)!);
  }
  const uses = new Map<string, TableNode[]>();
  for (const table of mentions.tables) uses.get(keyOf(table))?.push(table) ?? uses.set(keyOf(table), [table]);
  const copies = new Map<TableNode, Relation>();
  for (const [key, [first, ...others]] of uses) {
    tables.set(key, await environment.table(first!.parts, first!.at));
    if (others.length > 0 && needsOwnSeeds(tables.get(key)!, others.length + 1))
      for (const table of others) copies.set(table, await environment.table(table.parts, table.at));
  }

  const scope: Scope = {
    functions: environment.functions,
    format: environment.format,
    layers: [],
    commonTables: new Map(),
    frame: (plan) => frames.get(plan)!,
    table: (table) => copies.get(table) ?? tables.get(keyOf(table))!,
    query: resolveQuery,
  };
  const resolved = resolveQuery(query, scope);
  // A copy, since two frames can have one plan under different names.
  const plan = { ...planOf(resolved) };
  resolutions.set(plan, resolved);
  return plan;
}
