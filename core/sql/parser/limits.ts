// Keeps syntax trees shallow and small enough for every later step to walk them recursively.
import { type Position, SqlError } from "../errors.js";

/** How deep expressions, subqueries, joins and types may nest. Each link of a chain such as `a + b + c` is a level. */
export const MAX_NESTING = 256;
/** BETWEEN and CASE repeat an operand, so a short text can stand for a huge tree. */
const MAX_NODES = 2_000_000;

export function tooDeep(at?: Position): SqlError {
  return new SqlError(
    `The query nests more than ${MAX_NESTING} levels deep. Split it into views, or shorten its chain of operators.`,
    at,
  );
}

interface Extent {
  height: number;
  nodes: number;
}

/** Refuses a tree that is too deep or too large. */
export function checkExtent(root: object): void {
  const known = new Map<object, Extent>();
  const measure = (node: object, depth: number, outer?: Position): Extent => {
    const { kind, at = outer } = (Array.isArray(node) ? {} : node) as { kind?: string; at?: Position };
    if (kind === "literal" || kind === "name") return { height: 0, nodes: 1 };
    const own = kind === undefined ? 0 : 1;
    if (depth + own > MAX_NESTING) throw tooDeep(at);
    let extent = known.get(node);
    if (!extent) {
      extent = { height: own, nodes: own };
      for (const child of node instanceof Map ? node.values() : Object.values(node)) {
        if (typeof child !== "object" || child === null || child === at) continue;
        const { height, nodes } = measure(child, depth + own, at);
        extent.height = Math.max(extent.height, height + own);
        extent.nodes += nodes;
      }
      known.set(node, extent);
    }
    if (depth + extent.height > MAX_NESTING) throw tooDeep(at);
    if (extent.nodes > MAX_NODES) {
      throw new SqlError(`The query has more than ${MAX_NODES} parts. Pass long lists through createDataFrame.`, at);
    }
    return extent;
  };
  measure(root, 0);
}

/** Joins `items` with an associative operator into a tree of the least depth, split as Spark splits AND and OR. */
export function balanced<T>(items: readonly T[], combine: (left: T, right: T) => T): T {
  if (items.length === 1) return items[0]!;
  const half = Math.ceil(items.length / 2);
  return combine(balanced(items.slice(0, half), combine), balanced(items.slice(half), combine));
}
