// Functions that read geometries from bytes.
import { type Geometry, isLine, isPoint } from "../../geometry/types.js";
import { readWkb } from "../../geometry/wkb.js";
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import { LINE_HEX, POINT_HEX } from "./samples.js";
import { native } from "./sql.js";

type Bytes = Uint8Array | string;

function bytesOf(value: Bytes): Uint8Array {
  if (typeof value !== "string") return value;
  if (/[^\da-f]/i.test(value) || value.length % 2 === 1) {
    throw new Error(`Expected WKB as pairs of hexadecimal digits, but got "${value.slice(0, 40)}".`);
  }
  return Buffer.from(value, "hex");
}

export const readBytes = (value: Bytes, srid?: number): Geometry => readWkb(bytesOf(value), srid);

/** The SRID where the arguments are constants, so that what follows need not carry one for each row. */
function constantSrid(
  read: (value: Bytes, srid?: number) => Geometry | undefined,
  args: readonly Expr[],
): number | undefined {
  const [value, srid] = args.map(constantOf);
  if (typeof srid === "number" && srid > 0) return srid;
  if (value === undefined || (args.length > 1 && srid === undefined)) return undefined;
  try {
    return read(value as Bytes, (srid ?? undefined) as number | undefined)?.getSRID() ?? 0;
  } catch {
    // The query reports it, if a row reaches the call.
    return 0;
  }
}

/** Signatures that take WKB as bytes or as hexadecimal text. */
export function wkbSignatures(
  moreParams: string,
  returns: string,
  read: (value: Bytes, srid?: number) => Geometry | undefined,
): Signature[] {
  return ["binary", "string"].map((type) => ({
    params: `wkb ${type}${moreParams}`,
    returns,
    srid: (args) => constantSrid(read, args),
    js: read,
  }));
}

/** The SRID in the header of extended WKB, or 0. */
function embeddedSridSql(wkb: string): string {
  const byte = (at: number): string => `${wkb}[${at}:${at}]`;
  const read = (flags: number, order: number[]): string =>
    `CASE WHEN get_bit(CAST(${byte(flags)} AS BIT), 2) = 0 THEN 0
      ELSE CAST(CAST(${order.map(byte).join(" || ")} AS BIT) AS INTEGER) END`;
  return `CASE WHEN octet_length(${wkb}) = 21 OR octet_length(${wkb}) < 13 THEN 0
    WHEN ${byte(1)} = '\\x01'::BLOB THEN ${read(5, [9, 8, 7, 6])} ELSE ${read(2, [6, 7, 8, 9])} END`;
}

const [fromBinary, fromHex] = wkbSignatures("", "geometry", readBytes) as [Signature, Signature];

const ofKind = (
  name: string,
  aliases: string[],
  kind: string,
  hex: string,
  test: (shape: Geometry) => boolean,
): FunctionEntry => ({
  name,
  aliases,
  help: `Reads the WKB of a ${kind}, as bytes or hexadecimal text; that of another geometry gives NULL.`,
  example: `${name}('${hex}')`,
  signatures: wkbSignatures(", srid? int", "geometry", (value, srid = -1) =>
    [readBytes(value, srid < 0 ? undefined : srid)].find(test),
  ),
});

function readMySql(value: Bytes): Geometry {
  const bytes = Buffer.from(bytesOf(value));
  if (bytes.length < 4)
    throw new Error(`A MySQL geometry starts with a 4-byte SRID, but this has ${bytes.length} bytes.`);
  return readWkb(bytes.subarray(4), bytes.readInt32LE());
}

export const binaryParsers: FunctionEntry[] = [
  {
    name: "ST_GeomFromWKB",
    aliases: ["ST_GeomFromEWKB"],
    help: "Reads well-known binary, plain or extended, as bytes or hexadecimal text.",
    example: `ST_GeomFromWKB(X'${POINT_HEX}')`,
    signatures: [{ ...fromBinary, sql: native("ST_GeomFromWKB"), sridSql: ([wkb]) => embeddedSridSql(wkb!) }, fromHex],
  },
  ofKind("ST_PointFromWKB", [], "point", POINT_HEX, isPoint),
  ofKind("ST_LineFromWKB", ["ST_LinestringFromWKB"], "line", LINE_HEX, isLine),
  {
    name: "ST_GeomFromMySQL",
    help: "Reads a geometry as MySQL stores it: an SRID and then WKB.",
    example: `ST_GeomFromMySQL(X'E6100000${POINT_HEX}')`,
    signatures: wkbSignatures("", "geometry", readMySql),
  },
];
