// The GROUP BY clause.
import { checkSetCount, expandSets } from "../grouping-sets.js";
import type { Expression, Grouping } from "../syntax.js";
import type { Parser } from "./parser.js";

type Sets = number[][];

/** Adds a key, or a parenthesised list of keys, and gives their indexes. */
function keyGroup(parser: Parser, keys: Expression[]): number[] {
  const add = (key: Expression): number => keys.push(key) - 1;
  if (parser.accept("(", ")")) return [];
  const isList =
    parser.sees("(") && !parser.seesSubquery() && [",", ")"].includes(parser.afterParentheses()?.key ?? "");
  return isList ? parser.parenthesized(() => parser.expressions()).map(add) : [add(parser.expression())];
}

/** ROLLUP (…), CUBE (…) or GROUPING SETS (…), if one comes next. */
function analytics(parser: Parser, keys: Expression[]): Sets | undefined {
  const { at } = parser;
  if (parser.accept("GROUPING", "SETS")) {
    return parser.parenthesized(() => parser.list(() => analytics(parser, keys) ?? [keyGroup(parser, keys)])).flat();
  }
  const form = parser.peek(1).key === "(" && parser.acceptOneOf("ROLLUP", "CUBE");
  if (!form) return undefined;
  const groups = parser.parenthesized(() => parser.list(() => keyGroup(parser, keys)));
  return expandSets(form === "CUBE" ? "cube" : "rollup", groups, at);
}

/** What follows GROUP BY. */
export function grouping(parser: Parser): Grouping {
  const { at } = parser;
  if (![",", "(", "."].includes(parser.peek(1).key) && parser.accept("ALL")) return { keys: "all" };
  if (parser.accept("(", ")")) return { keys: [] };
  const keys: Expression[] = [];
  let plain = true;
  const factors = parser.list((): Sets => {
    const sets = analytics(parser, keys);
    plain &&= !sets;
    return sets ?? [[keys.push(parser.expression()) - 1]];
  });
  if (plain && parser.accept("WITH")) {
    const form = parser.expectOneOf("ROLLUP", "CUBE") === "CUBE" ? "cube" : "rollup";
    return { keys, sets: expandSets(form, factors.flat(), at) };
  }
  if (plain && !parser.sees("GROUPING", "SETS")) return { keys };
  const sets = (plain ? [analytics(parser, keys)!] : factors).reduce<Sets>(
    (product, factor) => {
      checkSetCount(product.length * factor.length, at);
      return product.flatMap((left) => factor.map((right) => [...left, ...right]));
    },
    [[]],
  );
  return { keys, sets };
}
