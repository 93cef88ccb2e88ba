// Hints, which advise a cluster's planner and change no row.
import type { Hint, Query } from "../syntax.js";
import { argumentList } from "./calls.js";
import { MAX_NESTING } from "./limits.js";
import type { Parser } from "./parser.js";

const JOIN_HINT = /^(BROADCAST|BROADCASTJOIN|MAPJOIN|MERGE|MERGEJOIN|SHUFFLE_\w+)$/i;

export function hints(parser: Parser): Hint[] {
  const found: Hint[] = [];
  while (parser.accept("/*+")) {
    while (!parser.accept("*/")) {
      const name = parser.name("a hint");
      found.push({ name, args: parser.sees("(") ? parser.parenthesized(() => argumentList(parser)) : [] });
      parser.accept(",");
    }
  }
  return found;
}

/** Puts a hint such as BROADCAST(t) on the table that it names, since tables lose their names in analysis. */
export function withTableHints(from: Query, given: readonly Hint[], depth = 0): Query {
  if (given.length === 0 || depth > MAX_NESTING) return from;
  const visit = (side: Query): Query => withTableHints(side, given, depth + 1);
  if (from.kind === "join") return { ...from, left: visit(from.left), right: visit(from.right) };
  const name = from.kind === "alias" ? from.name : from.kind === "table" ? from.parts.at(-1)! : "";
  const own = given.filter(
    (hint) =>
      JOIN_HINT.test(hint.name) &&
      hint.args.some((arg) => arg.kind === "name" && arg.parts.at(-1)!.toLowerCase() === name.toLowerCase()),
  );
  if (own.length === 0) return from;
  const hinted = own.map((hint) => ({ name: hint.name, args: [] }));
  return {
    kind: "alias",
    name,
    input: { kind: "select", from, items: [{ kind: "star", qualifier: [] }], hints: hinted },
    at: from.at,
  };
}
