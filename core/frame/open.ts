import { mergeOptions, type OptionValues } from "../sources/options.js";
import { withAbsolutePaths } from "../sources/storage/paths.js";
import { scanOf } from "../sql/plan.js";
import { DataFrame } from "./dataframe.js";
import { contextOf } from "./load.js";
import { absolutePaths, type Paths } from "./reader.js";
import type { Session } from "./session/session.js";

/** Settles what `sedona.open` would otherwise work out. Any option of the file's format may be given too. */
export type OpenOptions = OptionValues & {
  /** Such as "csv", "geojson" or "xlsx". */
  readonly format?: string;
  /** Such as "windows-1250". */
  readonly encoding?: string;
  /** The character between the fields of a CSV file. */
  readonly sep?: string;
  /** Whether the table's first row names its columns. */
  readonly header?: boolean;
  /** How many lines stand above the table. */
  readonly skipRows?: number;
  /** The decimal mark. */
  readonly decimal?: "." | ",";
  /** A pattern such as "dd/MM/yyyy". */
  readonly dateFormat?: string;
  /** The column that holds x. */
  readonly longitude?: string;
  /** The column that holds y. */
  readonly latitude?: string;
  /** The column that holds WKT, WKB or GeoJSON; or false, to make no geometry. */
  readonly geometry?: string | false;
  /** The coordinate system, such as "EPSG:27700". It labels the coordinates and does not change them. */
  readonly crs?: string | number;
  /** The table of a GeoPackage, sheet of a workbook, object of a TopoJSON file, or file of an archive. */
  readonly layer?: string;
};

export function openFrame(session: Session, paths: Paths, options: OpenOptions = {}): DataFrame {
  const request = { paths: absolutePaths(paths), options: withAbsolutePaths(mergeOptions({}, options)) };
  const plan = session.defer(async (run) => {
    const { openAnything } = await import("../sources/open/open.js");
    const table = await openAnything({ ...contextOf(session, request.options, run), paths: request.paths });
    return session.shared.fromEmbedded(scanOf(table), run);
  });
  return new DataFrame(session, plan);
}
