import { SourceError } from "../errors.js";
import type { Options } from "../options.js";
import type { Rows, SaveMode } from "../source.js";

export interface Plan {
  readonly action: "create" | "replace" | "truncate" | "append";
  /** The table's name for each of the rows' columns. */
  readonly names: readonly string[];
}

/** What a save mode means for a table with these `existing` columns. Undefined where nothing is to be done. */
export function planWrite(
  { fields }: Rows,
  table: string,
  existing: readonly string[] | undefined,
  mode: SaveMode,
  options: Options,
): Plan | undefined {
  const own = fields.map(({ name }) => name);
  if (!existing) return { action: "create", names: own };
  if (mode === "ignore") return undefined;
  if (mode === "errorifexists")
    throw new SourceError(`The table ${table} already exists. Use mode("overwrite") or mode("append").`);
  if (mode === "overwrite" && !options.flag("truncate")) return { action: "replace", names: own };
  const names = own.map((name) => {
    const found =
      existing.find((other) => other === name) ?? existing.find((other) => other.toLowerCase() === name.toLowerCase());
    if (found === undefined)
      throw new SourceError(`The table ${table} has no column ${name}. It has ${existing.join(", ")}.`);
    return found;
  });
  return { action: mode === "append" ? "append" : "truncate", names };
}
