// Sorts a job's rows into those to bin and those to report, and finds their bounds.

import { type PyramidMetadata, tilePyramidOf } from "../metadata.js";
import { AOITilePyramid, coversSql, type Extent, type TilePyramid } from "../projection.js";
import { doubleSql, type Rows } from "../rows.js";
import { EXAMPLE_LENGTH, MAX_EXAMPLES, type Skipped, type SkippedRows } from "../skipped.js";
import type { FieldType, JobField } from "./fields.js";
import type { Job, JobInput } from "./job.js";

export interface Survey extends SkippedRows {
  readonly lines: number;
  readonly binned: number;
  /** Of the rows to bin. */
  readonly extent: Extent;
}

/** A row's `status` is one of these, or the number of the first field that failed, counting from 1. */
export const GOOD = 0;
const OUT_OF_BOUNDS = -1;

const EXPECTED: Record<FieldType, string> = {
  double: "a number",
  float: "a number",
  zero: "a number",
  long: "a long",
  int: "an int",
  short: "a short",
  byte: "a byte",
  boolean: "a boolean",
  string: "there",
  date: "a date in its dateFormat",
  ipv4: "an IPv4 address",
};

function scaledSql({ sql, logBase }: JobField): string {
  if (logBase === undefined) return sql;
  // The dedicated functions are exact at the powers of their base, which often lie on the edge of a bin.
  if (logBase === 10 || logBase === 2) return `log${logBase}(${sql})`;
  return `ln(${sql}) / ${doubleSql(Math.log(logBase))}`;
}

/** The fields, scaled, with each row's status. Only a row that will be reported keeps its text. */
export function classify(rows: Rows, { fields, index, tilePyramid }: Job, textSql: string): Promise<Rows> {
  // NaN counts as greater than any number.
  const isValid = ({ sql, type }: JobField): string =>
    type === "string" ? `${sql} IS NOT NULL` : `abs(${sql}) <= ${doubleSql(Number.MAX_VALUE)}`;
  const failures = fields.map((field, i) => `WHEN NOT coalesce(${isValid(field)}, false) THEN ${i + 1}`);
  const inside = tilePyramid ? index.points.map(([x, y]) => coversSql(tilePyramid, x, y)).join(" AND ") : "true";
  const others = rows.plan.output.slice(fields.length).map(({ name }) => name);
  const scaled = `SELECT ${fields.map((field) => `${scaledSql(field)} AS ${field.sql}`)}, ${others} FROM input`;
  const status = `CASE ${failures.join(" ")} WHEN ${inside} THEN ${GOOD} ELSE ${OUT_OF_BOUNDS} END`;
  return rows.query(
    `SELECT ${fields.map(({ sql }) => sql)}, status, origin, if(status = ${GOOD}, NULL, left(${textSql}, ${EXAMPLE_LENGTH})) AS line ` +
      `FROM (SELECT *, ${status} AS status FROM (${scaled}))`,
  );
}

function reasonOf({ name, type, property, logBase }: JobField): string {
  const what = property ? `the property ${property.key} of ${name}` : name;
  return `${what} is not ${EXPECTED[type]}${logBase === undefined ? "" : " above 0"}`;
}

async function examplesOf(rows: Rows, condition: string, { fields }: Job, input: JobInput): Promise<string[]> {
  const found = await rows.collect(`SELECT origin, line, status FROM input WHERE ${condition} LIMIT ${MAX_EXAMPLES}`);
  const located = await input.locate(found.map(([origin, text]) => ({ origin: Number(origin), text: String(text) })));
  return located.map(({ place, text }, i) => {
    const field = fields[Number(found[i]![2]) - 1];
    return `${place}: ${field ? `${reasonOf(field)} in ` : ""}${JSON.stringify(text)}`;
  });
}

export async function survey(rows: Rows, job: Job, input: JobInput): Promise<Survey> {
  const edge = (aggregate: "min" | "max", axis: 0 | 1): string[] =>
    job.tilePyramid ? [] : job.index.points.map((point) => `${aggregate}(if(status = ${GOOD}, ${point[axis]}, NULL))`);
  const edges = [edge("min", 0), edge("min", 1), edge("max", 0), edge("max", 1)];
  const counts = ["true", `status > ${GOOD}`, `status = ${OUT_OF_BOUNDS}`].map((condition) => `count_if(${condition})`);
  const [row] = await rows.collect(`SELECT ${[...counts, ...edges.flat()]} FROM input`);
  const numbers = row!.map(Number);
  const [lines, unparsable, outOfBounds] = numbers.splice(0, 3) as [number, number, number];
  const extent = edges.map(({ length }, i) => (i < 2 ? Math.min : Math.max)(...numbers.splice(0, length)));
  const skipped = async (count: number, condition: string): Promise<Skipped> => ({
    count,
    examples: count > 0 ? await examplesOf(rows, condition, job, input) : [],
  });
  return {
    lines,
    binned: lines - unparsable - outOfBounds,
    extent: extent as [number, number, number, number],
    unparsable: await skipped(unparsable, `status > ${GOOD}`),
    outOfBounds: await skipped(outOfBounds, `status = ${OUT_OF_BOUNDS}`),
  };
}

/**
 * Bounds that just hold `extent`, padded as by Aperture 0.6. The padding depends on the deepest level, so an earlier
 * run's bounds are kept where they differ by no more than that: its levels then still line up.
 */
export function automaticBounds(
  [minX, minY, maxX, maxY]: Extent,
  job: Job,
  earlier: PyramidMetadata | undefined,
): TilePyramid {
  const padded = (min: number, max: number, level: number): number =>
    max > min
      ? max + (max - min) / (2 ** (level + 6) * Math.max(job.xBinCount, job.yBinCount))
      : min + Math.max(1, Math.abs(min) / 2 ** 20);
  if (earlier?.projection === "EPSG:4326" && earlier.zoomlevels.some((level) => !job.levels.includes(level))) {
    const [left, bottom, right, top] = earlier.bounds;
    const isSnug = (edge: number, min: number, max: number): boolean => edge >= max && edge <= padded(min, max, 0);
    if (left === minX && bottom === minY && isSnug(right, minX, maxX) && isSnug(top, minY, maxY))
      return tilePyramidOf(earlier);
  }
  const deepest = job.levels.at(-1)!;
  return new AOITilePyramid(minX, minY, padded(minX, maxX, deepest), padded(minY, maxY, deepest));
}
