// Finds what a name in FROM stands for: a view, a saved table, or format.`path`.
import type { RunOptions } from "../../engines/engine.js";
import { valueText } from "../../functions/builtins.js";
import { isFormat } from "../../sources/formats.js";
import { absolutePath } from "../../sources/storage/paths.js";
import { analyze } from "../../sql/analyzer/analyze.js";
import { didYouMean, type Position, SqlError } from "../../sql/errors.js";
import type { FunctionLookup } from "../../sql/function.js";
import type { Relation } from "../../sql/plan.js";
import type { Query } from "../../sql/syntax.js";
import { loadSource } from "../load.js";
import { listSavedTables, loadSavedTable } from "../warehouse.js";
import type { Session } from "./session.js";
import { GLOBAL_DATABASE, type View, type Views, viewKey } from "./views.js";

export interface Names {
  readonly session: Session;
  readonly functions: FunctionLookup;
  readonly options: RunOptions;
  readonly views: Views;
  /** The SQL views being expanded, outermost first. */
  readonly enclosing?: readonly string[];
  /** Hears of each view that is used, and of the views it is used within. */
  readonly onView?: (key: string, view: View, enclosing: readonly string[]) => void;
}

const MAX_VIEW_DEPTH = 100;

/** The name of a table in the warehouse, where the parts can be one. */
export function savedTableName(parts: readonly string[]): string | undefined {
  return ["", "default", "spark_catalog.default"].includes(viewKey(parts.slice(0, -1))) ? parts.at(-1) : undefined;
}

export function analyzeWith(query: Query, names: Names): Promise<Relation> {
  return analyze(query, {
    functions: names.functions,
    format: valueText,
    table: (parts, at) => resolveTable(parts, at, names),
  });
}

function expandView(key: string, view: View, names: Names): Promise<Relation> {
  const { enclosing = [] } = names;
  names.onView?.(key, view, enclosing);
  if (
    view.cache &&
    [...view.cache.basis].every(([name, source]) => names.views.get(name)?.definition === source.definition)
  )
    return view.cache.rows();
  if (typeof view.definition === "function") return view.definition();
  if (enclosing.length >= MAX_VIEW_DEPTH)
    throw new SqlError(
      `Views nest more than ${MAX_VIEW_DEPTH} deep at "${view.name}". Define one from a frame, with createOrReplaceTempView.`,
    );
  return analyzeWith(view.definition, { ...names, enclosing: [...enclosing, key] });
}

async function resolveTable(parts: readonly string[], at: Position | undefined, names: Names): Promise<Relation> {
  const { session, options, views } = names;
  const key = viewKey(parts);
  const view = views.get(key);
  if (view) return expandView(key, view, names);
  const table = savedTableName(parts);
  const saved = table === undefined ? undefined : await loadSavedTable(session, table, options);
  if (saved) return saved;
  if (parts.length === 2 && isFormat(parts[0]!)) {
    return loadSource(session, { format: parts[0]!, paths: [absolutePath(parts[1]!)], options: {} }, options);
  }
  if (table === undefined && viewKey(parts.slice(0, -1)) !== GLOBAL_DATABASE) {
    const { storage } = session.engine;
    const remote = await storage?.table(parts, options);
    if (remote) return remote;
    if (storage) throw new SqlError(`The cluster has no table "${parts.join(".")}".`, at);
    throw new SqlError(
      `"${parts.slice(0, -1).join(".")}" is not a file format, and Hive databases need a cluster. See docs/cluster.md.`,
      at,
    );
  }
  const known = [...views.keys(), ...(await listSavedTables(session))];
  const hint = didYouMean(key, known) || " Register a frame with createOrReplaceTempView first.";
  throw new SqlError(`There is no table or view "${parts.join(".")}".${hint}`, at);
}
