// Finds the EPSG code of a coordinate system, however it is written.
import { distance } from "fastest-levenshtein";
import { type RegistryEntry, wholeRegistry } from "./epsg.js";

/** An EPSG code, as a number or as in "EPSG:4326"; or WKT, a PROJ string or PROJJSON. */
export type Crs = number | string | object;

/** Codes that were used for Web Mercator before it had its own. */
const WEB_MERCATOR_ALIASES = [900913, 102100, 102113, 3785];
const CODE =
  /^(?:(?:EPSG|ESRI):|urn:(?:x-)?ogc:def:crs:EPSG:(?:[\d.]*:)?|https?:\/\/\S+\/(?:EPSG\/[\d.]+\/|epsg\.xml#))?(\d+)$/i;
const LONGITUDE_FIRST_WGS84 = /^(WGS ?84|\S*CRS:?84h?)$/i;
const OUTER_AUTHORITY = /(?:AUTHORITY|ID)\[\s*"(?:EPSG|ESRI)"\s*,\s*"?(\d+)"?(?:[^[\]]|\[[^[\]]*\])*\]\s*\]$/i;

interface ProjJson {
  readonly id?: { readonly authority?: string; readonly code?: string | number };
  readonly ids?: readonly ProjJson["id"][];
}

/** The code that a description itself states, or 0. */
export function statedSrid(crs: Crs): number {
  if (typeof crs === "number") return WEB_MERCATOR_ALIASES.includes(crs) ? 3857 : crs;
  if (typeof crs !== "string") {
    const { id, ids = [id] } = crs as ProjJson;
    return ids.map((one) => statedSrid(`${one?.authority}:${one?.code}`)).find(Boolean) ?? 0;
  }
  const text = crs.trim();
  if (text.startsWith("{")) return statedSrid(JSON.parse(text) as object);
  if (LONGITUDE_FIRST_WGS84.test(text)) return 4326;
  return statedSrid(Number((CODE.exec(text) ?? OUTER_AUTHORITY.exec(text))?.[1] ?? 0));
}

/** Makes Esri's and EPSG's spellings of a name meet: "D_ETRS_1989" and "ETRS89" both give "etrs89". */
function plainName(name = ""): string {
  return name
    .toLowerCase()
    .replace(/^(d|gcs)_|datum|ensemble| v1$/g, "")
    .replace(/[^a-z\d+]/g, "")
    .replace("northamerican", "nad")
    .replace(/19(\d\d)/g, "$1");
}

const nameOf = (wkt: string, node: string): string => plainName(new RegExp(`\\b${node}\\["([^"]*)"`).exec(wkt)?.[1]);

/** The projection's family and the numbers that define a system, free of spelling, order and defaults. */
function fingerprint(wkt: string): string {
  const numbers = (pattern: RegExp): number[] => [...wkt.matchAll(pattern)].map((match) => Number(match[1]));
  const parameters = numbers(/(?:PARAMETER|SPHEROID|PRIMEM)\["[^"]*",\s*([^,\]]+)/g).filter((n) => n !== 0 && n !== 1);
  const unit = numbers(/UNIT\["[^"]*",\s*([^,\]]+)/g).at(-1) ?? 1;
  const family = nameOf(wkt, "PROJECTION")
    .replace("gausskruger", "transverse")
    .replace(/.*stereographic.*/, "stereo");
  const distinct = new Set(parameters.map((value) => value.toPrecision(8)));
  return `${family.slice(0, 6)} ${family.startsWith("lambertaz")} ${unit.toPrecision(8)} ${[...distinct].sort()}`;
}

/** The code of the system with the same datum and parameters as this WKT 1, which states none. */
function identify(wkt: string): number {
  if (/Mercator_Auxiliary_Sphere|Pseudo.Mercator/i.test(wkt) && /Central_Meridian",\s*0(\.0*)?\]/i.test(wkt))
    return 3857;
  const [datum, print] = [nameOf(wkt, "DATUM"), fingerprint(wkt)];
  if (!datum) return 0;
  if (datum === "wgs84" && print === fingerprint('SPHEROID["",6378137],UNIT["",0.0174532925199433]')) return 4326;
  const name = nameOf(wkt, "(?:PROJCS|GEOGCS)");
  // The registry holds Esri's own codes too, all above 32767; EPSG's come first.
  const rank = (entry: RegistryEntry): number =>
    (Number(entry.code) > 32767 ? 1000 : 0) + distance(name, plainName(entry.name));
  const [best] = wholeRegistry()
    .filter(({ kind, wkt: known }) => known && (kind === "CRS-PROJCRS" || kind === "CRS-GEOGCRS"))
    .filter(({ wkt: known }) => nameOf(known!, "DATUM") === datum || nameOf(known!, "GEOGCS") === datum)
    .filter(({ wkt: known }) => fingerprint(known!) === print)
    .sort((a, b) => rank(a) - rank(b));
  return best ? Number(best.code) : 0;
}

/** The EPSG code of a code, URN, WKT or PROJJSON, or 0 where it has none. It recognises Esri's .prj files too. */
export function sridOfCrs(crs: Crs): number {
  return statedSrid(crs) || (typeof crs === "string" && /^\s*(PROJCS|GEOGCS)\[/.test(crs) ? identify(crs) : 0);
}
