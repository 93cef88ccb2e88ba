// The inside of a frame, for the rest of the library. None of this is public.
import type { Batch } from "../sql/batch.js";
import type { Deferred } from "../sql/syntax.js";
import type { Session } from "./session/session.js";

export interface FrameState {
  readonly session: Session;
  readonly plan: Deferred;
}

const states = new WeakMap<object, FrameState>();

export function setState(frame: object, state: FrameState): void {
  states.set(frame, state);
}

export function isFrame(value: unknown): boolean {
  return states.has(value as object);
}

export function stateOf(frame: object): FrameState {
  const state = states.get(frame);
  if (state) return state;
  const hint = frame instanceof Promise ? " It is a promise: pass the frame itself, not the result of an action." : "";
  throw new TypeError(`Expected a DataFrame, such as sedona.sql(…) returns.${hint}`);
}

/** Runs a frame, in statement order, and gives its rows as column batches. */
export function readBatches(frame: object, label = "Running query"): Promise<Batch[]> {
  const { session, plan } = stateOf(frame);
  return session.observe(label, async (options) => session.engine.execute(await plan(), options));
}
