import { didYouMean } from "../../sql/errors.js";
import type { Attribute, Relation } from "../../sql/plan.js";
import { typeName } from "../../sql/types.js";
import { sameName } from "./derive.js";

const listed = (columns: readonly Attribute[]): string => columns.map(({ name }) => name).join(", ");

export function findColumn(caller: string, { output }: Relation, name: string, advice = ""): Attribute {
  const matches = output.filter((column) => sameName(column.name, name));
  if (matches.length === 1) return matches[0]!;
  if (matches.length > 1)
    throw new Error(
      `${caller} found ${matches.length} columns named "${name}", which is ambiguous. Rename all but one.`,
    );
  const hint = didYouMean(
    name,
    output.map((column) => column.name),
  );
  throw new Error(`${caller} found no column "${name}" among ${listed(output)}.${hint}${advice && ` ${advice}`}`);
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
    const column = findColumn(caller, input, name);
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
