import { sameName } from "../../sql/analyzer/scope.js";
import { didYouMean, SqlError } from "../../sql/errors.js";
import type { Attribute, Relation } from "../../sql/plan.js";
import { typeName } from "../../sql/types.js";

const listed = (columns: readonly Attribute[]): string => columns.map(({ name }) => name).join(", ");

/** The one column of this name, which may be in backticks. `caller` and `advice` open and close a message. */
export function findColumn(columns: readonly Attribute[], name: string, caller = "", advice = ""): Attribute {
  if (typeof name !== "string") throw new TypeError(`Expected a column's name, but got ${typeof name}.`);
  const bare = name.replace(/^`(.*)`$/s, "$1");
  const [found, other] = columns.filter((column) => sameName(column.name, name) || sameName(column.name, bare));
  if (found && !other) return found;
  const names = columns.map((column) => column.name);
  const problem = other
    ? `Several columns are named "${name}", which is ambiguous. Rename them with toDF().`
    : `There is no column "${name}".${didYouMean(name, names)} The columns are: ${listed(columns)}.${advice && ` ${advice}`}`;
  throw new SqlError(caller ? `${caller}: ${problem}` : problem);
}

/** The geometry columns of a frame. There is at least one. */
export function geometryColumns(caller: string, { output }: Relation): Attribute[] {
  const columns = output.filter(({ type }) => type.kind === "geometry");
  if (columns.length > 0) return columns;
  throw new Error(
    `${caller} needs a geometry column, but none of ${listed(output)} is one. Make one with ST_Point or ST_GeomFromWKT.`,
  );
}

/** The column called `name`. Without a name: the only geometry column, or else the one called `geometry`. */
export function findGeometry(caller: string, input: Relation, name: string | undefined): Attribute {
  if (name !== undefined) {
    const column = findColumn(input.output, name, caller);
    if (column.type.kind === "geometry") return column;
    throw new Error(`${caller} needs a geometry column, but "${column.name}" is ${typeName(column.type)}.`);
  }
  const columns = geometryColumns(caller, input);
  const candidates = columns.length === 1 ? columns : columns.filter((column) => sameName(column.name, "geometry"));
  if (candidates.length === 1) return candidates[0]!;
  throw new Error(
    `${caller} found several geometry columns, so the choice is ambiguous: ${listed(columns)}. Name one with the geometry option.`,
  );
}
