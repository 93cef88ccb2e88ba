// The one table of functions. Analysis, the typed `functions`, completion and the reference page all read it.
import type { FunctionEntry, FunctionLookup } from "../sql/function.js";
import { joinFunctions } from "./joins.js";
import { sparkTopics } from "./spark/index.js";
import { spatialTopics } from "./spatial/index.js";
import { statisticsFunctions } from "./statistics/index.js";
import { structFieldFunctions } from "./struct-fields.js";
import { vizFunctions } from "./viz/index.js";

/** The entries, under the headings of the reference page. */
export const topics: Readonly<Record<string, readonly FunctionEntry[]>> = {
  ...spatialTopics,
  "Nearest-neighbour joins": joinFunctions,
  "Spatial statistics": statisticsFunctions,
  SedonaViz: vizFunctions,
  ...sparkTopics,
};

const spellings = (entry: FunctionEntry): string[] => [entry.name, ...(entry.aliases ?? [])];
const entries = [...Object.values(topics).flat(), ...structFieldFunctions];
const byName = new Map(entries.flatMap((entry) => spellings(entry).map((name) => [name.toLowerCase(), entry])));

export const builtinFunctions: FunctionLookup = {
  get: (name) => byName.get(name.toLowerCase()),
  names: () => entries.filter((entry) => !entry.hidden).flatMap(spellings),
};
