// Casts, in a dialect that has no names for Sedona's types.
import { backticked, quoted, toDdl } from "../../../sql/spelling.js";
import { childTypes, type DataType, isNested, leafTypes, sameType, withSrid } from "../../../sql/types.js";

type ConvertLeaf = (sql: string, from: DataType, to: DataType) => string;

const NULL_SHAPE = "ST_GeomFromWKT(CAST(NULL AS string))";
const ANY_PIXEL = "ST_Pixelize(ST_Point(0, 0), 1, 1, ST_PolygonFromEnvelope(0, 0, 1, 1))[0]";
const UNNAMED_NULLS: Partial<Record<DataType["kind"], string>> = {
  void: "NULL",
  geometry: NULL_SHAPE,
  geography: `ST_GeomToGeography(${NULL_SHAPE})`,
  pixel: `IF(false, ${ANY_PIXEL}, NULL)`,
  image: `IF(false, (SELECT ST_Render(${ANY_PIXEL}, 0)), NULL)`,
};

export const isNameable = (type: DataType): boolean => leafTypes(type).every(({ kind }) => !UNNAMED_NULLS[kind]);

export function nestedSql(type: DataType, members: readonly string[]): string {
  if (type.kind !== "struct") return `${type.kind}(${members.join(", ")})`;
  return `named_struct(${type.fields.map(({ name }, i) => `${quoted(name)}, ${members[i]}`).join(", ")})`;
}

export function nullSql(type: DataType): string {
  if (isNameable(type)) return `CAST(NULL AS ${toDdl(type)})`;
  return UNNAMED_NULLS[type.kind] ?? `IF(false, ${nestedSql(type, childTypes(type).map(nullSql))}, NULL)`;
}

/** Rebuilds a value as type `to`, calling `leaf` for each part whose type differs. */
export function convertParts(sql: string, from: DataType, to: DataType, leaf: ConvertLeaf, depth = 0): string {
  if (sameType(withSrid(from, 0), withSrid(to, 0))) return sql;
  if (!isNested(from) || from.kind !== to.kind) return leaf(sql, from, to);
  const [sources, targets] = [childTypes(from), childTypes(to)];
  const part = (value: string, i: number): string => convertParts(value, sources[i]!, targets[i]!, leaf, depth + 1);
  const [key, item] = [`key${depth}`, `item${depth}`];
  if (from.kind === "array") return `transform(${sql}, ${item} -> ${part(item, 0)})`;
  if (from.kind === "map") {
    const keyed = `transform_keys(${sql}, (${key}, ${item}) -> ${part(key, 0)})`;
    return `transform_values(${keyed}, (${key}, ${item}) -> ${part(item, 1)})`;
  }
  const members = from.fields.map(({ name }, i) => part(`${item}.${backticked(name)}`, i));
  return `transform(array(${sql}), ${item} -> IF(${item} IS NULL, NULL, ${nestedSql(to, members)}))[0]`;
}

export function castSql(sql: string, from: DataType, to: DataType, safe = false): string {
  if (isNameable(to)) return `${safe ? "TRY_CAST" : "CAST"}(${sql} AS ${toDdl(to)})`;
  // A void expression may be raise_error, which must still run.
  if (from.kind === "void") return to.kind === "void" ? sql : `coalesce(${sql}, ${nullSql(to)})`;
  return convertParts(sql, from, to, (part, source, target) => castSql(part, source, target, safe));
}
