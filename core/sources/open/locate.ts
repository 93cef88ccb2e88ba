// Gives a table a geometry, from its WKT, WKB or GeoJSON columns or from its coordinates.
import { sridOfCrs } from "../../geometry/crs.js";
import type { Table } from "../../sql/plan.js";
import { DOUBLE, type Field, geometry, isSpatial, withSrid } from "../../sql/types.js";
import { SAMPLE_ROWS } from "../csv/inference.js";
import { excerpt, notify, SourceError, unreadable } from "../errors.js";
import { LONGITUDE_LATITUDE } from "../geometry-facts.js";
import { columnNames, freeName, fromClause, withoutHints } from "../rows.js";
import type { Context } from "../source.js";
import { columnNamed, findPair, type Pair } from "./coordinates.js";
import { ENCODINGS, type Encoding } from "./geometry-text.js";
import { presentSql } from "./missing.js";

interface Output extends Field {
  readonly sql: string;
}

interface Job extends Context {
  readonly path: string;
  /** The table, as an item of a FROM clause. */
  readonly from: string;
  /** From the option `crs`. */
  readonly srid: number | undefined;
}

const textOf = ({ type, sql }: Output): string =>
  type.kind === "binary" ? `hex(${sql})` : presentSql(`nullif(trim(${sql}), '')`);

async function firstRow(select: string, { engine, run }: Job): Promise<Record<string, unknown>> {
  return (await engine.rows(select, run))[0] ?? {};
}

async function decodeColumn(column: Output, encoding: Encoding, job: Job): Promise<Output> {
  const text = textOf(column);
  const shape = column.type.kind === "binary" ? `ST_GeomFromWKB(${column.sql})` : encoding.geometry(text);
  const found = await firstRow(
    `SELECT first(${text}) FILTER (TRY(${shape}) IS NULL) AS bad, list(DISTINCT coalesce(${encoding.srid(text)}, 0)) AS srids FROM ${job.from} WHERE ${text} IS NOT NULL`,
    job,
  );
  if (found.bad !== null) {
    throw unreadable(
      job.path,
      `${excerpt(String(found.bad))} is not valid ${encoding.name}. Mend it, or set the option geometry to false.`,
      `column ${column.name}`,
    );
  }
  const srids = job.srid === undefined ? ((found.srids ?? [0]) as number[]) : [job.srid];
  if (srids.length === 1) return { name: column.name, type: geometry(srids[0]), sql: shape };
  return {
    name: column.name,
    type: geometry("varies"),
    sql: `CASE WHEN ${text} IS NOT NULL THEN {shape: ${shape}, srid: coalesce(${encoding.srid(text)}, 0)} END`,
  };
}

/** Decodes the column that the option `geometry` names, or else each one whose first value is a geometry. */
async function decodeColumns(columns: Output[], job: Job): Promise<void> {
  const named = job.options.text("geometry");
  const wanted = named === undefined ? undefined : columnNamed(columns, named, "geometry", job.path);
  const candidates = [...columns.keys()].filter(
    (i) => (wanted ?? i) === i && ["string", "binary"].includes(columns[i]!.type.kind),
  );
  const firsts = candidates.map((i) => `any_value(${textOf(columns[i]!)}) AS s${i}`);
  const samples = await firstRow(
    `SELECT ${["count(*)", ...firsts]} FROM (SELECT * FROM ${job.from} LIMIT ${SAMPLE_ROWS})`,
    job,
  );
  for (const i of candidates) {
    const sample = samples[`s${i}`] as string | null;
    const expected = i === wanted || (sample === null && /^(geom|geometry|wkt|the_geom)$/i.test(columns[i]!.name));
    const fallback = expected ? ENCODINGS[columns[i]!.type.kind === "binary" ? 1 : 0] : undefined;
    const encoding = ENCODINGS.find(({ matches }) => matches(sample ?? "")) ?? fallback;
    if (encoding) columns[i] = await decodeColumn(columns[i]!, encoding, job);
  }
  if (wanted !== undefined && !isSpatial(columns[wanted]!.type))
    throw unreadable(job.path, "it holds neither text nor bytes, so it is no geometry.", `column ${named}`);
}

/** A coordinate written as text: with a decimal comma, or as degrees, minutes and seconds with a compass letter. */
function degreesSql(text: string): string {
  const number = "(\\d+(?:\\.\\d+)?)";
  const pattern = `'^([+\\-NSEW]?) ?${number} ?(?:[°º] ?(?:${number} ?[''′] ?(?:${number} ?(?:["″]|'''')?)?)?)? ?([NSEW]?)$'`;
  const plain = `translate(upper(${text}), ',−', '.-')`;
  const part = (n: number): string => `regexp_extract(${plain}, ${pattern}, ${n})`;
  const sixtieths = (n: number): string => `coalesce(TRY_CAST(${part(n)} AS DOUBLE), 0) / ${60 ** (n - 2)}`;
  const sign = `CASE WHEN regexp_matches(${part(1)} || ${part(5)}, '[-SW]') THEN -1 ELSE 1 END`;
  return `coalesce(TRY_CAST(${plain} AS DOUBLE), ${sign} * (TRY_CAST(${part(2)} AS DOUBLE) + ${sixtieths(3)} + ${sixtieths(4)}))`;
}

async function addPoints(columns: Output[], { x, y, degrees }: Pair, job: Job): Promise<void> {
  for (const i of [x, y]) {
    const column = columns[i]!;
    if (column.type.kind !== "string") continue;
    const sql = degreesSql(textOf(column));
    const unread = `${sql} IS NULL AND ${textOf(column)} IS NOT NULL`;
    const { bad } = await firstRow(`SELECT ${column.sql} AS bad FROM ${job.from} WHERE ${unread} LIMIT 1`, job);
    if (bad)
      throw unreadable(
        job.path,
        `${excerpt(String(bad))} is not a coordinate. Mend it, or set the option geometry to false.`,
        `column ${column.name}`,
      );
    columns[i] = { name: column.name, type: DOUBLE, sql };
  }
  const [xs, ys] = [x, y].map((i) => `CAST(${columns[i]!.sql} AS DOUBLE)`);
  let srid = job.srid ?? 0;
  if (job.srid === undefined && degrees) {
    const outside = `isfinite(${xs} + ${ys}) AND (abs(${xs}) > 360 OR abs(${ys}) > 90)`;
    const { place } = await firstRow(
      `SELECT ${xs} || ', ' || ${ys} AS place FROM ${job.from} WHERE ${outside} LIMIT 1`,
      job,
    );
    const fix = "Set the option crs, or the options longitude and latitude if they are swapped.";
    if (place) notify(job.path, `(${place}) is no longitude and latitude, so the SRID is 0. ${fix}`);
    else srid = LONGITUDE_LATITUDE;
  }
  columns.push({
    name: freeName(
      "geometry",
      columns.map(({ name }) => name),
    ),
    type: geometry(srid),
    sql: `ST_Point(${xs}, ${ys})`,
  });
}

function givenSrid({ options }: Context): number | undefined {
  const crs = options.text("crs");
  const srid = crs === undefined ? undefined : /^\d+$/.test(crs) ? Number(crs) : sridOfCrs(crs);
  if (srid === 0 && crs !== "0")
    throw new SourceError(
      `The option crs must name a coordinate system, such as "EPSG:27700"; it is ${excerpt(crs!)}.`,
    );
  return srid;
}

export async function withGeometry(table: Table, path: string, context: Context): Promise<Table> {
  const { options, run } = context;
  const srid = givenSrid(context);
  const names = columnNames(table.fields.length);
  const columns = table.fields.map(({ name, type }, i): Output => {
    if (srid === undefined || !isSpatial(type)) return { name, type, sql: names[i]! };
    return { name, type: withSrid(type, srid), sql: type.srid === "varies" ? `${names[i]}.shape` : names[i]! };
  });
  const isLocated = (): boolean => columns.some(({ type }) => isSpatial(type));
  const wantsPoints = options.text("longitude", "latitude") !== undefined;
  if (options.text("geometry") !== "false" && (wantsPoints || options.text("geometry") !== undefined || !isLocated())) {
    const job = { ...context, path, srid, from: await fromClause(table, withoutHints(run.signal)) };
    if (!wantsPoints) await decodeColumns(columns, job);
    const pair = wantsPoints || !isLocated() ? findPair(columns, options, path) : undefined;
    if (pair) await addPoints(columns, pair, job);
  }
  return {
    description: table.description,
    fields: columns.map(({ name, type }) => ({ name, type })),
    scan: async (hints) => `SELECT ${columns.map(({ sql }) => sql)} FROM ${await fromClause(table, hints)}`,
  };
}
