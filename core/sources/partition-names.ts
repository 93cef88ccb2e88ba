// Hive's names for partition folders: `name=value`, with unsafe characters as %XX.
import type { PartitionValues } from "./storage/input-file.js";

const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";

const unescaped = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());

// Beyond Hive's own list, this escapes what Windows forbids in a name, or drops from its end.
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}"#%'*/:=?\\{[\]^<>|]|[. ]$/gu, (char) =>
    Buffer.from(char).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );

/** The one partition value that a folder's name gives, or none. */
export function partitionOf(folder: string): PartitionValues {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
  if (name === undefined || value === undefined) return [];
  return [[unescaped(name), value === NULL_VALUE ? null : unescaped(value)]];
}

/** As in Spark, empty text shares the folder of NULL. */
export function partitionFolder(name: string, value: string | null): string {
  return `${escaped(name).replace(/^\./, "%2E")}=${value ? escaped(value) : NULL_VALUE}`;
}
