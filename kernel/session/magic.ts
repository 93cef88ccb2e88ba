// The hook for `%name` and `%%name`.
import type { Completions } from "../compiler/types.js";
import type { Result } from "./evaluator.js";

export interface MagicContext {
  /** The notebook's folder. */
  readonly folder: string;
  readonly signal: AbortSignal;
  /** Runs TypeScript of the magic's own making in the notebook's scope. */
  evaluate(code: string): Promise<Result>;
}

interface MagicCall extends MagicContext {
  /** The rest of the magic's line. */
  readonly args: string;
  /** The lines below a `%%` magic. */
  readonly body: string;
  /** Runs the body of a `%%` magic, or the line of a `%` magic, as TypeScript, until all that it started is done. */
  runAsCode(): Promise<Result>;
}

export interface Magic {
  /** What it returns is shown, if the magic ends the cell. */
  run(call: MagicCall): Promise<Result>;
  /** Completes the body of a `%%` magic. Without this, the body completes as TypeScript. */
  complete?(body: string, offset: number, context: MagicContext): Promise<Completions>;
}

/** Magics by the way they are written: `%time`, `%%time`, and `!` for a command. */
export type Magics = Readonly<Record<string, Magic>>;
