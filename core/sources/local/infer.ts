// The type of JavaScript values, as `createDataFrame` infers it.
import { types } from "node:util";
import { isGeometry } from "../../geometry/types.js";
import { commonType } from "../../sql/coercion.js";
import { literalFor } from "../../sql/literal.js";
import {
  arrayOf,
  type DataType,
  DOUBLE,
  geometry,
  INT,
  mapOf,
  STRING,
  structOf,
  typeName,
  VOID,
} from "../../sql/types.js";
import { Decimal } from "../../sql/values.js";
import { SourceError } from "../errors.js";

const DEEPEST = 100;

/** Whether a value is an object that stands for a struct. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Symbol.iterator in value) return false;
  return !(types.isDate(value) || types.isPromise(value) || value instanceof Decimal || isGeometry(value));
}

const isList = (value: unknown): value is unknown[] =>
  Array.isArray(value) || (types.isTypedArray(value) && !types.isUint8Array(value));

export const own = (record: Record<string, unknown>, key: string): unknown =>
  Object.hasOwn(record, key) ? record[key] : null;

export function keysOf(records: readonly Record<string, unknown>[]): string[] {
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
  return [...keys];
}

function leafType(value: unknown): DataType {
  if (typeof value === "string") return STRING;
  if (typeof value === "number" && value === (value | 0)) return INT;
  if (isGeometry(value)) return geometry();
  const literal = isList(value) || isRecord(value) || types.isMap(value) ? undefined : literalFor(value);
  return literal?.kind === "literal" ? literal.type : isRecord(value) ? structOf([]) : arrayOf(VOID);
}

/** The narrowest type that holds all of `values`. Geometries get SRID 0. `path` names them in errors. */
export function inferType(values: readonly unknown[], path: string, depth = 0): DataType {
  if (depth > DEEPEST)
    throw new SourceError(`The column ${path.split(".")[0]} nests more than ${DEEPEST} deep, or holds itself.`);
  const present = values.filter((value) => value !== null && value !== undefined);
  const inner = (members: readonly unknown[], name: string): DataType =>
    inferType([...new Set(members)], `${path}.${name}`, depth + 1);
  if (present.length === 0) return VOID;
  if (present.every(isList))
    return arrayOf(
      inner(
        present.flatMap((list) => [...list]),
        "element",
      ),
    );
  if (present.every(isRecord)) {
    return structOf(
      keysOf(present).map((name) => ({
        name,
        type: inner(
          present.map((record) => own(record, name)),
          name,
        ),
      })),
    );
  }
  if (present.every(types.isMap)) {
    const maps = present as Map<unknown, unknown>[];
    return mapOf(
      inner(
        maps.flatMap((map) => [...map.keys()]),
        "key",
      ),
      inner(
        maps.flatMap((map) => [...map.values()]),
        "value",
      ),
    );
  }
  let type = leafType(present[0]);
  for (const value of present) {
    const next = type === DOUBLE && typeof value === "number" ? type : leafType(value);
    const common = next === type ? type : commonType([type, next], false);
    if (!common)
      throw new SourceError(
        `The column ${path} mixes ${next.kind === type.kind ? typeName(type) : type.kind} and ${next.kind} values. Convert them to one type.`,
      );
    type = common;
  }
  return type;
}
