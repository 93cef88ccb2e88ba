// Random choices of rows.
import { literalFor } from "../../sql/literal.js";
import type { Expression, Query } from "../../sql/syntax.js";
import { aliased, call, nameOf, refer, STAR } from "../columns/operands.js";
import { namedArguments } from "../options.js";
import { derive, projecting, sourceOf } from "./derive.js";

interface SampleOptions {
  /** Lets a row be drawn several times. `fraction` is then how often, on average. */
  withReplacement?: boolean;
  fraction?: number;
  seed?: number;
}
export type SampleArguments =
  | [fraction: number, seed?: number | SampleOptions]
  | [withReplacement: boolean, fraction: number, seed?: number | SampleOptions]
  | [options: SampleOptions];

const MAX_REPLACEMENT_FRACTION = 100;
const DRAW = "__redrock_draw";

/** Chosen when the frame is made, so that all its actions see the same rows. */
const seedOr = (seed: number | undefined): number => seed ?? Math.floor(Math.random() * 2 ** 31);

export function checkFraction(what: string, value: unknown, most = 1): number {
  if (typeof value === "number" && value >= 0 && value <= most) return value;
  throw new RangeError(`${what} must be from 0 to ${most}, but is ${String(value)}.`);
}

/** The frame's own columns, from a query that sees a uniform random number beside each row. */
export function withDraw<Frame extends object>(
  frame: Frame,
  seed: number | undefined,
  use: (input: Query, draw: Expression) => Query,
): Frame {
  const draw = aliased(call("rand", literalFor(seedOr(seed))), DRAW);
  const drawn = derive(frame, use({ kind: "select", from: sourceOf(frame), items: [STAR, draw] }, nameOf(DRAW)));
  return projecting(drawn, (existing) => existing.filter(({ name }) => !name.startsWith(DRAW)).map(refer));
}

/** Turns a uniform draw into a count with Poisson's distribution. */
function poissonCount(draw: Expression, mean: number): Expression {
  const branches: Expression[] = [];
  let probability = Math.exp(-mean);
  let count = 0;
  for (let below = probability; below < 1 - 1e-12; below += probability) {
    branches.push(call("<", draw, literalFor(below)), literalFor(count));
    probability *= mean / ++count;
  }
  return count === 0 ? literalFor(0) : call("case", ...branches, literalFor(count));
}

export function sampled<Frame extends object>(frame: Frame, args: SampleArguments): Frame {
  const given = typeof args[0] === "boolean" ? args : [false, ...args];
  const { withReplacement, fraction, seed } = namedArguments<SampleOptions>("sample", given, [
    "withReplacement",
    "fraction",
    "seed",
  ]);
  const rate = checkFraction("A sample's fraction", fraction, withReplacement ? MAX_REPLACEMENT_FRACTION : 1);
  if (!withReplacement)
    return derive(frame, { kind: "sample", input: sourceOf(frame), from: 0, to: rate, seed: seedOr(seed) });
  return withDraw(frame, seed, (input, draw) => {
    const generator = call("explode", call("array_repeat", literalFor(0), poissonCount(draw, rate)));
    return { kind: "lateralView", input, generator, outer: false, columns: [`${DRAW}_copy`] };
  });
}

export function split<Frame extends object>(
  frame: Frame,
  weights: readonly number[],
  given: number | undefined,
): Frame[] {
  const sumTo = (end: number): number => weights.slice(0, end).reduce((sum, weight) => sum + weight, 0);
  const total = sumTo(weights.length);
  if (!(total > 0 && Number.isFinite(total)) || weights.some((weight) => weight < 0)) {
    throw new RangeError("randomSplit needs weights that are not negative, and not all zero.");
  }
  const seed = seedOr(given);
  return weights.map((_, i) =>
    derive(frame, { kind: "sample", input: sourceOf(frame), from: sumTo(i) / total, to: sumTo(i + 1) / total, seed }),
  );
}
