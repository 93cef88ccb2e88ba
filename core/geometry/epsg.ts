// The EPSG registry, read offline from two packages.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export interface RegistryEntry {
  readonly code: string;
  readonly kind: string;
  readonly name: string;
  readonly wkt: string | null;
  readonly proj4: string | null;
}

export interface CrsDefinition {
  readonly name: string;
  /** WKT 1, as a .prj file holds it. Absent for the few systems that it cannot express. */
  readonly wkt: string | undefined;
  /** A PROJ string that needs no grid file. Absent for systems that do not place points on a map. */
  readonly proj: string | undefined;
  /** Whether coordinates are longitude and latitude. */
  readonly geographic: boolean;
}

const SHIFT = / \+(towgs84=\S+|nadgrids=(?!@null)("[^"]*"|\S+))/g;
/** The mean shift for the contiguous United States (EPSG:1173), in place of NAD27's grids. */
const NAD27 = "+ellps=clrk66 +towgs84=-8,160,176";

let gridFree: Map<string, string> | undefined;

/** These older definitions shift datums by parameters, where epsg-index names grids or gives rotations in odd units. */
function gridFreeDefinition(code: number | string | undefined): string | undefined {
  gridFree ??= new Map(require("proj4js-definitions/proj4js-definitions.json"));
  return gridFree.get(`EPSG:${code}`)?.replace("+datum=NAD27", NAD27);
}

function projString({ code, wkt, proj4 }: RegistryEntry): string | undefined {
  const known = gridFreeDefinition(code);
  if (known || !proj4) return known;
  const base = /AUTHORITY\["EPSG","(\d+)"\]\],PROJECTION/.exec(wkt ?? "")?.[1];
  const shift = gridFreeDefinition(base)?.match(SHIFT)?.[0] ?? proj4.match(/ \+towgs84=\S+/)?.[0] ?? "";
  return `${proj4.replace(SHIFT, "").replace("+datum=NAD27", NAD27)}${shift}`;
}

function entryOf(srid: number): RegistryEntry | undefined {
  if (!Number.isInteger(srid) || srid <= 0) return undefined;
  try {
    return require(`epsg-index/s/${srid}.json`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    const proj4 = gridFreeDefinition(srid);
    return proj4 ? { code: String(srid), kind: "", name: `EPSG:${srid}`, wkt: null, proj4 } : undefined;
  }
}

/** The coordinate system of an EPSG code, or undefined where there is none. */
export function crsOfSrid(srid: number): CrsDefinition | undefined {
  const entry = entryOf(srid);
  if (!entry) return undefined;
  return {
    name: entry.name,
    wkt: entry.wkt ?? undefined,
    get proj(): string | undefined {
      return projString(entry);
    },
    geographic: /\+proj=longlat/.test(entry.proj4 ?? ""),
  };
}

/** Every entry. It parses 8 MB, so it is for searches only. */
export function wholeRegistry(): RegistryEntry[] {
  return Object.values(require("epsg-index/all.json"));
}
