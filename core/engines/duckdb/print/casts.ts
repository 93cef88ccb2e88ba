// Casts between nested types and between SRID layouts. The rest are in the function table's cast.ts.
import { castImplementation } from "../../../functions/cast.js";
import type { SqlContext } from "../../../sql/function.js";
import type { Expr } from "../../../sql/plan.js";
import { childTypes, type DataType, isNested, isSpatial, type SpatialType, sameType } from "../../../sql/types.js";
import { fieldSql, structSql, typeSql } from "../physical.js";
import { literalSql } from "./literals.js";

/** Whether the cast changes no stored value. */
function isRelabelling(from: DataType, to: DataType): boolean {
  if (isSpatial(from) && isSpatial(to)) return (from.srid === "varies") === (to.srid === "varies");
  if (!isNested(from) || from.kind !== to.kind) return sameType(from, to);
  const targets = childTypes(to);
  return typeSql(from) === typeSql(to) && childTypes(from).every((type, i) => isRelabelling(type, targets[i]!));
}

/** Casts constant text here, so that a filter such as `day > '2024-01-01'` compares with a plain value. */
export function foldedCast(child: Expr, to: DataType, safe: boolean): string | undefined {
  if (child.kind !== "literal" || child.type.kind !== "string" || child.value === null || to.kind === "string")
    return undefined;
  const convert = castImplementation(child.type, to, safe).js as ((text: unknown) => unknown) | undefined;
  return convert && literalSql(convert(child.value), to);
}

/**
 * Text as the double that it would be after a detour through a wide decimal, which is slow and which Sedona's users take
 * for every coordinate. NULL where the decimal might round or overflow.
 */
export function textThroughDecimal(sql: string, from: DataType, through: DataType): string | undefined {
  if (
    from.kind !== "string" ||
    through.kind !== "decimal" ||
    through.precision <= 18 ||
    through.precision === through.scale
  )
    return undefined;
  const fits = `regexp_full_match(${sql}, '-?[0-9]{1,${through.precision - through.scale}}([.][0-9]{0,${through.scale}})?')`;
  // Adding zero turns -0 into 0, as the decimal would.
  return `CASE WHEN ${fits} THEN CAST(${sql} AS DOUBLE) + 0.0::DOUBLE END`;
}

/** Puts an SRID beside a plain geometry. */
export function withSridSql(shape: string, srid: string, type: SpatialType, context: SqlContext): string {
  return context.bind(shape, (value) => `CASE WHEN ${value} IS NOT NULL THEN ${structSql([value, srid], type)} END`);
}

/** Undefined where the cast is between plain values, or to text. */
export function structuralCast(
  sql: string,
  from: DataType,
  to: DataType,
  safe: boolean,
  context: SqlContext,
): string | undefined {
  if (isRelabelling(from, to)) return sql;
  if (from.kind === "void") {
    // raise_error has this type, and must still run.
    const nothing = literalSql(null, to);
    return sql === literalSql(null, from) ? nothing : `[${nothing}][${sql}]`;
  }
  if (isSpatial(from) && isSpatial(to)) {
    return to.srid === "varies" ? withSridSql(sql, String(from.srid), to, context) : fieldSql(sql, from, 0);
  }
  const each = (list: string, source: DataType, target: DataType): string =>
    `list_transform(${list}, ${context.lambda(1, (item) => context.cast(item!, source, target, safe))})`;
  if (from.kind === "array" && to.kind === "array") return each(sql, from.element, to.element);
  if (from.kind === "map" && to.kind === "map") {
    return context.bind(
      sql,
      (map) =>
        `MAP(${each(`map_keys(${map})`, from.key, to.key)}, ${each(`map_values(${map})`, from.value, to.value)})`,
    );
  }
  if (from.kind !== "struct" || to.kind !== "struct") return undefined;
  return context.bind(sql, (struct) => {
    const fields = from.fields.map(({ type }, i) =>
      context.cast(fieldSql(struct, from, i), type, to.fields[i]!.type, safe),
    );
    return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(fields, to)} END`;
  });
}
