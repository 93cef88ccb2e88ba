// Spark's schema inference for JSON.
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimal,
  type Field,
  geometry,
  MAX_PRECISION,
  STRING,
  structOf,
} from "../../sql/types.js";
import type { Json } from "./parser.js";

const MOST_FIELDS = 10_000;
const NUMERIC = ["bigint", "decimal", "double"];

type Kind = "null" | "boolean" | "bigint" | "decimal" | "double" | "string" | "geometry" | "array" | "struct";

interface Inference {
  /** The SRID of members named `geometry`. Without it they are not geometries. */
  readonly srid?: number | "varies" | undefined;
  /** Keeps members in the order first seen. Spark sorts them. */
  readonly unsorted?: boolean;
  readonly primitivesAsString?: boolean;
  readonly dropAllNull?: boolean;
}

/** What the values seen at one place in the records have in common. */
export class Shape {
  #kind: Kind = "null";
  #digits = 20;
  #element: Shape | undefined;
  readonly #members = new Map<string, Shape>();

  constructor(
    readonly findsGeometry = false,
    readonly isNamedGeometry = false,
    readonly census = { fields: 0 },
  ) {}

  add(value: Json): void {
    const kind = this.#kindOf(value);
    if (kind === "null" || this.#kind === "string") return;
    if (this.#kind === "null") this.#kind = kind;
    else if (this.#kind !== kind) {
      const ranks = [NUMERIC.indexOf(kind), NUMERIC.indexOf(this.#kind)];
      this.#kind = ranks.includes(-1) ? "string" : (NUMERIC[Math.max(...ranks)] as Kind);
    }
    if (this.#kind === "array") {
      this.#element ??= new Shape(this.findsGeometry, false, this.census);
      for (const element of value as Json[]) this.#element.add(element);
    } else if (this.#kind === "struct") {
      for (const [name, member] of value as Map<string, Json>) this.#member(name).add(member);
    }
  }

  /** The members of an object. Those that hold nothing but empty objects have no type, and are left out. */
  fields(inference: Inference): Field[] {
    const names = inference.unsorted ? [...this.#members.keys()] : [...this.#members.keys()].sort();
    return names.flatMap((name) => {
      const type = this.#members.get(name)!.type(inference);
      return type ? [{ name, type }] : [];
    });
  }

  type(inference: Inference): DataType | undefined {
    if (this.#kind === "geometry" || (this.#kind === "null" && this.isNamedGeometry)) return geometry(inference.srid);
    if (this.#kind === "null") return inference.dropAllNull ? undefined : STRING;
    if (this.#kind === "array") {
      const element = this.#element!.type(inference);
      return element && arrayOf(element);
    }
    if (this.#kind === "struct") {
      const fields = this.fields(inference);
      return fields.length > 0 ? structOf(fields) : undefined;
    }
    const types = {
      boolean: BOOLEAN,
      bigint: BIGINT,
      double: DOUBLE,
      decimal: decimal(this.#digits, 0),
      string: STRING,
    };
    return inference.primitivesAsString ? STRING : types[this.#kind];
  }

  #member(name: string): Shape {
    let member = this.#members.get(name);
    if (member) return member;
    if (++this.census.fields > MOST_FIELDS) {
      throw new Error(
        `its records have over ${MOST_FIELDS} different members. Give a schema, with a map type for them.`,
      );
    }
    member = new Shape(this.findsGeometry, this.findsGeometry && name === "geometry", this.census);
    this.#members.set(name, member);
    return member;
  }

  #kindOf(value: Json): Kind {
    if (value === null || value === "") return "null";
    if (typeof value === "string" || typeof value === "boolean") return typeof value as Kind;
    if (Array.isArray(value)) return "array";
    if (value instanceof Map) return this.isNamedGeometry && value.has("type") ? "geometry" : "struct";
    if (typeof value !== "bigint") return "double";
    if (BigInt.asIntN(64, value) === value) return "bigint";
    const digits = String(value).replace("-", "").length;
    if (digits > MAX_PRECISION) return "double";
    this.#digits = Math.max(this.#digits, digits);
    return "decimal";
  }
}
