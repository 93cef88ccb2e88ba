// Temporary views. They live here and not in the engine, so they behave the same on each.
import type { Relation } from "../../sql/plan.js";
import type { Deferred, Query } from "../../sql/syntax.js";
import type { Session } from "./session.js";

export interface View {
  readonly name: string;
  /** A frame's plan is fixed. A SQL query is analysed at each use, against the views as they are then. */
  readonly definition: Deferred | Query;
  /** Rows kept by CACHE TABLE. They hold while the views they came from are unchanged. */
  readonly cache?: { readonly basis: Views; rows(): Promise<Relation> } | undefined;
}

/** By lower-case name. */
export type Views = ReadonlyMap<string, View>;

export const GLOBAL_DATABASE = "global_temp";

export function viewKey(parts: readonly string[]): string {
  return parts.join(".").toLowerCase();
}

/** Call it within a change of the session. Without `view`, it removes the entry. */
export function storeView(session: Session, key: string, view: View | undefined): void {
  const isGlobal = key.startsWith(`${GLOBAL_DATABASE}.`);
  const views = isGlobal ? session.shared.globalViews : new Map(session.views);
  if (view) views.set(key, view);
  else views.delete(key);
  if (!isGlobal) session.views = views;
}

export function findView(session: Session, key: string): View | undefined {
  return session.views.get(key) ?? session.shared.globalViews.get(key);
}

export interface ViewOptions {
  readonly replace?: boolean;
  readonly global?: boolean;
}

/** The key for a new view. It throws where the name is taken and may not be replaced. */
export function claimView(session: Session, name: string, { replace, global }: ViewOptions): string {
  const key = viewKey(global ? [GLOBAL_DATABASE, name] : [name]);
  if (replace || !findView(session, key)) return key;
  throw new Error(
    `The view "${name}" already exists. Use CREATE OR REPLACE or createOrReplaceTempView, or drop it first.`,
  );
}

export function defineView(session: Session, name: string, plan: Deferred, options: ViewOptions): Promise<void> {
  if (typeof name !== "string" || name === "") throw new TypeError("A view needs a name.");
  const bare = /^`(.*)`$/s.exec(name)?.[1]?.replaceAll("``", "`");
  if (bare === undefined && name.includes("."))
    throw new Error(`A temporary view's name cannot hold a dot, as "${name}" does.`);
  return session.changeViews(() =>
    storeView(session, claimView(session, bare ?? name, options), { name: bare ?? name, definition: plan }),
  );
}
