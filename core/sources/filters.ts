// Reads a query's filters for what they allow a source to skip. Whatever is not understood skips nothing.
import { type Geometry, isGeometry } from "../geometry/types.js";
import { type Attribute, type Call, type Expr, named, projectOf } from "../sql/plan.js";
import type { Context } from "./source.js";

export type Box = readonly [west: number, south: number, east: number, north: number];

const TOUCHING = /^st_(intersects|contains|within|covers|coveredby|touches|crosses|overlaps|equals|orderingequals)$/;
const MIRRORED: Record<string, string> = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

const nameOf = (call: Call): string => call.entry.name.toLowerCase();
const isColumn = (expression: Expr | undefined, { id }: Attribute): boolean =>
  expression?.kind === "column" && expression.attribute.id === id;

function isConstant(expression: Expr): boolean {
  if (expression.kind === "cast" || expression.kind === "field") return isConstant(expression.child);
  if (expression.kind !== "call") return expression.kind === "literal";
  return !expression.entry.volatile && expression.args.every(isConstant);
}

/** The value of an expression that reads no column. Otherwise undefined. */
async function evaluate(expression: Expr | undefined, { engine, run }: Context): Promise<unknown> {
  if (!expression || !isConstant(expression)) return undefined;
  if (expression.kind === "literal") return expression.value;
  const plan = projectOf({ kind: "values", rows: [[]], output: [] }, [named("value", expression)]);
  return (await engine.execute(plan, run))[0]?.values(0)[0];
}

async function boxAround({ args }: Call, column: Attribute, margin: unknown, context: Context): Promise<Box[]> {
  const side = args.slice(0, 2).findIndex((argument) => isColumn(argument, column));
  const shape = side < 0 ? undefined : await evaluate(args[1 - side], context);
  if (!isGeometry(shape) || shape.isEmpty() || typeof margin !== "number") return [];
  const [around, by] = [(shape as Geometry).getEnvelopeInternal(), Math.max(margin, 0)];
  const box = [around.getMinX() - by, around.getMinY() - by, around.getMaxX() + by, around.getMaxY() + by] as const;
  return box.every(Number.isFinite) ? [box] : [];
}

async function boxesOf(filter: Expr, column: Attribute, context: Context): Promise<Box[]> {
  if (filter.kind !== "call") return [];
  const [name, { args }] = [nameOf(filter), filter];
  if (name === "and") return spatialWindows(args, column, context);
  if (name === "or") {
    const sides = await Promise.all(args.map(async (side) => (await boxesOf(side, column, context))[0]));
    if (sides.includes(undefined)) return [];
    const edge = (pick: (...values: number[]) => number, i: number): number => pick(...sides.map((box) => box![i]!));
    return [[edge(Math.min, 0), edge(Math.min, 1), edge(Math.max, 2), edge(Math.max, 3)]];
  }
  if (TOUCHING.test(name)) return boxAround(filter, column, 0, context);
  if (name === "st_dwithin") {
    const planar = args.length < 4 || (await evaluate(args[3], context)) === false;
    return planar ? boxAround(filter, column, await evaluate(args[2], context), context) : [];
  }
  const [smaller, larger] =
    name === "<" || name === "<=" ? args : name === ">" || name === ">=" ? args.toReversed() : [];
  if (smaller?.kind !== "call" || nameOf(smaller) !== "st_distance") return [];
  return boxAround(smaller, column, await evaluate(larger, context), context);
}

/** Boxes that the geometry of every wanted row touches, each one of them. */
export async function spatialWindows(filters: readonly Expr[], column: Attribute, context: Context): Promise<Box[]> {
  return (await Promise.all(filters.map((filter) => boxesOf(filter, column, context)))).flat();
}

/** The column stands in this relation to one of `values`. */
export interface Comparison {
  readonly operator: string;
  readonly values: readonly unknown[];
}

/** The comparisons with constants that every wanted row meets. */
export async function comparisons(
  filters: readonly Expr[],
  column: Attribute,
  context: Context,
): Promise<Comparison[]> {
  const found = await Promise.all(
    filters.map(async (filter): Promise<Comparison[]> => {
      if (filter.kind !== "call") return [];
      const [name, { args }] = [nameOf(filter), filter];
      if (name === "and") return comparisons(args, column, context);
      const side = args.findIndex((argument) => isColumn(argument, column));
      const operator = name === "in" && side === 0 ? "=" : side === 0 && MIRRORED[name] ? name : MIRRORED[name];
      if (side < 0 || !operator) return [];
      const values = await Promise.all(args.toSpliced(side, 1).map((other) => evaluate(other, context)));
      return values.some((value) => value === undefined || value === null) ? [] : [{ operator, values }];
    }),
  );
  return found.flat();
}
