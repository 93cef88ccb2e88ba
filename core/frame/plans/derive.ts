// Makes one frame from another.
import type { RunOptions } from "../../engines/engine.js";
import { checkExtent } from "../../sql/parser/limits.js";
import type { Attribute, Relation } from "../../sql/plan.js";
import type { Deferred, Expression, Query } from "../../sql/syntax.js";
import type { Session } from "../session/session.js";
import { stateOf } from "../state.js";

type FromColumns<T> = (existing: readonly Attribute[], options: RunOptions) => T | Promise<T>;

export const sourceOf = (frame: object): Query => ({ kind: "frame", plan: stateOf(frame).plan });

export const limited = (input: Relation, limit: number): Relation => ({
  kind: "limit",
  input,
  limit,
  output: input.output,
});

/** `other` as a source in a query over `frame`. */
export function sourceBeside(frame: object, other: object): Query {
  if (stateOf(frame).session.shared.engine !== stateOf(other).session.shared.engine) {
    throw new Error("These frames live in different engines. Copy one with sedona.createDataFrame(frame).");
  }
  return sourceOf(other);
}

function checked(query: Query): Query {
  checkExtent(query);
  return query;
}

/** A frame for `query`, which may be made from the columns of `frame` once they are known. */
export function derive<Frame extends object>(frame: Frame, query: Query | FromColumns<Query>): Frame {
  const { session, plan } = stateOf(frame);
  const derived = session.plan(
    typeof query === "function"
      ? async (options) => checked(await query((await plan()).output, options))
      : checked(query),
  );
  return new (frame.constructor as new (session: Session, plan: Deferred) => Frame)(session, derived);
}

export function selecting<Frame extends object>(frame: Frame, items: readonly Expression[]): Frame {
  return derive(frame, { kind: "select", from: sourceOf(frame), items });
}

export function projecting<Frame extends object>(frame: Frame, items: FromColumns<readonly Expression[]>): Frame {
  const from = sourceOf(frame);
  return derive(frame, async (existing, options) => ({ kind: "select", from, items: await items(existing, options) }));
}

/** Finds which of the frame's own columns these expressions are, by the rules of `select`. Others are passed over. */
export function resolveColumns(frame: object, references: readonly Expression[]): () => Promise<ReadonlySet<number>> {
  if (references.length === 0) return async () => new Set();
  const { plan } = stateOf(selecting(frame, references));
  return async () => {
    const selected = await plan();
    const values = selected.kind === "project" ? selected.items.map((item) => item.expression) : [];
    return new Set(values.flatMap((value) => (value.kind === "column" ? [value.attribute.id] : [])));
  };
}
