// A first look at every row of a large frame: how many can be drawn, where they lie, and the bins of the opening view.
import type { Bounds } from "../../spec/types.js";
import { checkRange } from "../geometry/decode.js";
import { WORLD } from "../geometry/extent.js";
import { type Bins, baseLevel, placed, readBins } from "./bins.js";
import { type Boxed, boxedOf, LATITUDE_LIMIT } from "./boxes.js";
import type { Large } from "./budget.js";
import type { Measure } from "./measure.js";
import { tallyAll } from "./shared-tally.js";

/** The rows whose coordinates are finite but out of range. */
export interface Strays {
  count: number;
  stray: [number, number] | undefined;
  widestX: number;
  widestY: number;
}

export interface Findings {
  readonly rows: number;
  readonly drawn: number;
  readonly bounds: Bounds | undefined;
  readonly strays: Strays;
  /** No row's box has a longer side than this, in places. */
  readonly largest: number;
  readonly base: Bins;
}

export type Survey = Boxed & Findings & { readonly measure: Measure };

/** A tally keeps a number for each class in each pixel, where the engine keeps only those that occur. */
const MAX_TALLIED_CLASSES = 24;

/** One pass, with the rows shown to JavaScript. That is several times as quick as the engine's own GROUP BY. */
function tallyHere({ boxes, onlyPoints }: Boxed, measure: Measure, signal: AbortSignal): Promise<Findings> {
  const edges = onlyPoints ? ["x0", "y0"] : ["x0", "y0", "x1", "y1"];
  const columns = measure.kind === "count" ? edges : [...edges, measure.sql];
  const kind = { kind: measure.kind, classes: measure.kind === "category" ? measure.classes : 0 };
  return tallyAll(kind, (add) =>
    boxes.visit(`SELECT ${columns} FROM t`, signal, (batch) => add(columns.map((_, column) => batch.numbers(column)))),
  );
}

/** For a cluster, which sends only the bins. It needs the extent first, to choose their level. */
async function tallyInEngine(boxed: Boxed, measure: Measure, signal: AbortSignal): Promise<Findings> {
  const { boxes, drawable } = boxed;
  const isStray = `NOT (${drawable}) AND abs(x1) + abs(y1) < 1e300D`;
  const of = (aggregate: string, value: string, rows = drawable): string => `${aggregate}(IF(${rows}, ${value}, NULL))`;
  const totals = [
    "count(*)",
    of("count", "1"),
    of("count", "1", isStray),
    of("max", "greatest(abs(x0), abs(x1))", isStray),
    of("max", "greatest(abs(y0), abs(y1))", isStray),
    of("min", "x0"),
    of("min", "y0"),
    of("max", "x1"),
    of("max", "y1"),
  ];
  const [rows = 0, drawn = 0, count = 0, widestX = 0, widestY = 0, ...edges] = await boxes.first(
    `SELECT ${totals} FROM t`,
    signal,
  );
  const stray = count > 0 ? await boxes.first(`SELECT x1, y1 FROM t WHERE ${isStray} LIMIT 1`, signal) : undefined;
  const bounds = drawn > 0 ? (edges as Bounds) : undefined;
  const places = await placed({ ...boxed, measure, rows, drawn });
  const base = await readBins(places, measure, baseLevel(bounds ?? WORLD), "true", signal);
  return {
    rows,
    drawn,
    bounds,
    base,
    largest: Infinity,
    strays: { count, stray: stray as Strays["stray"], widestX, widestY },
  };
}

export async function surveyOf(
  large: Large,
  measureOf: (boxed: Boxed) => Promise<Measure>,
  signal: AbortSignal,
): Promise<Survey> {
  const look = async (onlyPoints: boolean): Promise<Survey> => {
    const boxed = await boxedOf(large, onlyPoints);
    const measure = await measureOf(boxed);
    const isHere = boxed.boxes.isNear && !(measure.kind === "category" && measure.classes > MAX_TALLIED_CLASSES);
    const findings = await (isHere ? tallyHere : tallyInEngine)(boxed, measure, signal);
    return { ...boxed, ...findings, measure };
  };
  let survey = await look(large.looksLikePoints);
  if (survey.onlyPoints && survey.drawn + survey.strays.count < survey.rows) {
    const others = `SELECT 1 FROM t WHERE x0 IS NULL AND NOT ST_IsEmpty(c${large.geometries[0]}) LIMIT 1`;
    if ((await survey.boxes.read(others, signal)).length > 0) survey = await look(false);
  }
  const { strays, drawn } = survey;
  // Longitudes up to 360 are no error: a frame within the budget draws them.
  if (strays.widestX > 360 || strays.widestY > LATITUDE_LIMIT) checkRange(strays, strays.count, drawn);
  return survey;
}
