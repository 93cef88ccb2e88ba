// Spark's rules, with ANSI off, for which types convert into which.
import {
  arrayOf,
  childTypes,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimal,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  isSpatial,
  isTimestamp,
  MAX_PRECISION,
  mapOf,
  STRING,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "./types.js";

const NUMERIC_ORDER = ["tinyint", "smallint", "int", "bigint", "decimal", "float", "double"];
const INTERVAL_UNITS = ["year", "month", "day", "hour", "minute", "second"] as const;
const DECIMAL_FORMS: Record<string, DecimalType> = {
  tinyint: decimal(3, 0),
  smallint: decimal(5, 0),
  int: decimal(10, 0),
  bigint: decimal(20, 0),
  float: decimal(14, 7),
  double: decimal(30, 15),
};

/** The decimal type that Spark uses for a number of this type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === "decimal" ? type : (DECIMAL_FORMS[type.kind] ?? decimal(38, 18));
}

export function isYearMonth(type: DataType): boolean {
  return type.kind === "interval" && (type.from === "year" || type.from === "month");
}

function commonNumeric(a: DataType, b: DataType): DataType {
  if (a.kind !== "decimal" && b.kind !== "decimal") {
    return NUMERIC_ORDER.indexOf(a.kind) > NUMERIC_ORDER.indexOf(b.kind) ? a : b;
  }
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  const scale = Math.max(left.scale, right.scale);
  const whole = Math.max(left.precision - left.scale, right.precision - right.scale);
  return decimal(Math.min(whole + scale, MAX_PRECISION), scale);
}

function commonNested(a: DataType, b: DataType, promoteToString: boolean): DataType | undefined {
  const [left, right] = [childTypes(a), childTypes(b)];
  if (a.kind !== b.kind || left.length !== right.length) return undefined;
  const merged = left.map((type, i) => commonOfTwo(type, right[i]!, promoteToString));
  if (!merged.every((type) => type !== undefined)) return undefined;
  if (a.kind === "struct" && b.kind === "struct") {
    if (a.fields.some((field, i) => field.name.toLowerCase() !== b.fields[i]!.name.toLowerCase())) return undefined;
    return structOf(a.fields.map(({ name }, i) => ({ name, type: merged[i]! })));
  }
  return a.kind === "map" ? mapOf(merged[0]!, merged[1]!) : arrayOf(merged[0]!);
}

function commonOfTwo(a: DataType, b: DataType, promoteToString: boolean): DataType | undefined {
  if (sameType(a, b) || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (isNumeric(a) && isNumeric(b)) return commonNumeric(a, b);
  if (isDatetime(a) && isDatetime(b))
    return a.kind === "timestamp" || b.kind === "timestamp" ? TIMESTAMP : TIMESTAMP_NTZ;
  if (isSpatial(a) && a.kind === b.kind) return { kind: a.kind, srid: "varies" };
  if (isNested(a)) return commonNested(a, b, promoteToString);
  if (a.kind === "interval" && b.kind === "interval" && a.from && b.from && isYearMonth(a) === isYearMonth(b)) {
    const units = INTERVAL_UNITS.filter((unit) => [a.from, a.to, b.from, b.to].includes(unit));
    return { kind: "interval", from: units[0], to: units.at(-1) };
  }
  const other = a.kind === "string" ? b : b.kind === "string" ? a : undefined;
  const printable = other && (isNumeric(other) || isDatetime(other) || other.kind === "interval");
  return promoteToString && printable ? STRING : undefined;
}

/** The type that all of `types` widen to, as in a UNION, a CASE or an array. Undefined where there is none. */
export function commonType(types: readonly DataType[], promoteToString = true): DataType | undefined {
  // Strings go first: a date and a number have no common type, but each has one with a string.
  const ordered = [...types.filter(({ kind }) => kind === "string"), ...types.filter(({ kind }) => kind !== "string")];
  return ordered.reduce<DataType | undefined>((a, b) => a && commonOfTwo(a, b, promoteToString), { kind: "void" });
}

/** Whether CAST accepts the pair. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || to.kind === "string") return true;
  if (isNested(from) || isNested(to)) {
    const [source, target] = [childTypes(from), childTypes(to)];
    return (
      from.kind === to.kind && source.length === target.length && source.every((type, i) => canCast(type, target[i]!))
    );
  }
  if (from.kind === "interval" && to.kind === "interval")
    return isYearMonth(from) === isYearMonth(to) && !from.from === !to.from;
  if (from.kind === to.kind) return true;
  const exact = (type: DataType): boolean => isIntegral(type) || type.kind === "decimal";
  const scalar = (type: DataType): boolean => isNumeric(type) || type.kind === "boolean";
  if (from.kind === "string") return scalar(to) || isDatetime(to) || to.kind === "binary" || to.kind === "interval";
  if (to.kind === "binary") return isIntegral(from);
  if (from.kind === "interval") return exact(to) && from.from !== undefined;
  if (to.kind === "interval") return exact(from) && to.from !== undefined;
  if (isDatetime(from)) return isDatetime(to) || (scalar(to) && from.kind !== "timestamp_ntz");
  return scalar(from) && (scalar(to) || to.kind === "timestamp");
}

/** What it costs to pass a `from` where a function wants a `to`. Undefined where Spark does not convert by itself. */
export function implicitCastCost(from: DataType, to: DataType): number | undefined {
  if (isNested(from) && from.kind === to.kind) {
    const [source, target] = [childTypes(from), childTypes(to)];
    if (source.length !== target.length) return undefined;
    const costs = source.map((type, i) => implicitCastCost(type, target[i]!));
    return costs.every((cost) => cost !== undefined) ? Math.max(0, ...costs) : undefined;
  }
  if (from.kind === to.kind) return canCast(from, to) ? 0 : undefined;
  if (from.kind === "void") return 0;
  if (isNumeric(from) && isNumeric(to)) {
    const steps = NUMERIC_ORDER.indexOf(to.kind) - NUMERIC_ORDER.indexOf(from.kind);
    if (steps < 0) return 20 - steps;
    return to.kind === "double" ? 4 : isIntegral(to) ? steps : 5;
  }
  if (isDatetime(from) && isDatetime(to)) return isTimestamp(to) ? 1 : 20;
  if (from.kind === "string" && isNumeric(to)) return to.kind === "double" ? 40 : 41;
  if (from.kind === "string" && (isDatetime(to) || to.kind === "binary")) return 42;
  const atomic = isNumeric(from) || isDatetime(from) || ["boolean", "binary", "interval"].includes(from.kind);
  return to.kind === "string" && atomic ? 50 : undefined;
}
