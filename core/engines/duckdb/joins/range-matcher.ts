// Finds the rows whose boxes meet. Between a point and a polygon it decides the predicate itself, exactly.
import { kindOf, MULTIPOLYGON, POINT, POLYGON } from "../../../geometry/wkb-paths.js";
import { BoxIndex } from "./box-index.js";
import { IntList, isEmptyBox, widen, widenOnGlobe } from "./boxes.js";
import { BOUNDARY, INSIDE, Locator } from "./locator.js";
import { hitOf, type Matcher } from "./matcher.js";
import { boxOfPath, type Part, readBox, readParts } from "./shapes.js";
import type { Side, SpatialPlan } from "./strategy.js";

/** Past this much, further polygons are left to DuckDB, so that the index stays small whatever the input. */
const KEPT_POLYGON_BYTES = 128 * 2 ** 20;
/** Preparing a probing polygon pays off from this many points. */
const POINTS_WORTH_PREPARING = 4;

/** The locations of a point that satisfy the predicate. 0 where the predicate is not decided here. */
function acceptedLocations(predicate: SpatialPlan["predicate"], polygonSide: Side): number {
  if (!predicate) return 0;
  const whenPolygonFirst: Record<string, number> = {
    ST_Contains: INSIDE,
    ST_ContainsProperly: INSIDE,
    ST_Covers: INSIDE | BOUNDARY,
  };
  const whenPointFirst: Record<string, number> = { ST_Within: INSIDE, ST_CoveredBy: INSIDE | BOUNDARY };
  const eitherWay: Record<string, number> = { ST_Intersects: INSIDE | BOUNDARY, ST_Touches: BOUNDARY };
  return (
    eitherWay[predicate.name] ??
    (predicate.first === polygonSide ? whenPolygonFirst : whenPointFirst)[predicate.name] ??
    0
  );
}

/** A part, or the WKB of a single polygon. Either is prepared when the first point meets it. */
type Polygon = Part | { readonly view: DataView; readonly start: number };

const isPolygonal = (kind: number): boolean => kind === POLYGON || kind === MULTIPOLYGON;

export class RangeMatcher implements Matcher {
  readonly #index = new BoxIndex();
  /** The row of each entry. A multipolygon has an entry for each part, since its whole box can be mostly empty. */
  readonly #rows = new IntList();
  readonly #polygons: (Polygon | Locator | undefined)[] = [];
  readonly #isPoint = new IntList();
  readonly #found = new IntList();
  readonly #box = new Float64Array(4);
  readonly #inStoredPolygon: number;
  readonly #inProbingPolygon: number;
  /** The last probe that each row was a hit of. */
  #lastHit = new Float64Array(0);
  #probes = 0;
  #keptBytes = 0;

  constructor(
    private readonly plan: SpatialPlan,
    stored: Side,
  ) {
    this.#inStoredPolygon = acceptedLocations(plan.predicate, stored);
    this.#inProbingPolygon = acceptedLocations(plan.predicate, stored === "left" ? "right" : "left");
  }

  add(row: number, view: DataView, start: number, length: number, distance: number | undefined): void {
    const kind = kindOf(view, start);
    const isKept = this.#inStoredPolygon !== 0 && isPolygonal(kind) && this.#keptBytes < KEPT_POLYGON_BYTES;
    if (isKept) this.#keptBytes += length + 256;
    if (isKept && kind === MULTIPOLYGON) {
      for (const part of readParts(view, start)) {
        boxOfPath(part.paths[0]!, this.#box);
        this.#addEntry(row, false, part);
      }
    } else if (this.#readBox(view, start, distance)) {
      this.#addEntry(row, kind === POINT, isKept ? { view, start } : undefined);
    }
  }

  finish(rowCount: number): void {
    this.#lastHit = new Float64Array(rowCount);
  }

  probe(view: DataView, start: number, _length: number, distance: number | undefined, hits: IntList): void {
    const kind = kindOf(view, start);
    if (kind === POINT) {
      this.probePoint(view.getFloat64(start + 5, true), view.getFloat64(start + 13, true), distance, hits);
      return;
    }
    this.#probes++;
    if (!this.#readBox(view, start, distance)) return;
    const found = this.#found;
    this.#index.search(this.#box, found);
    const decides = this.#inProbingPolygon !== 0 && isPolygonal(kind) && found.length >= POINTS_WORTH_PREPARING;
    let locators: Locator[] | undefined;
    for (let i = 0; i < found.length; i++) {
      const entry = found.items[i]!;
      if (!decides || !this.#isPoint.items[entry]) {
        this.#hit(entry, false, hits);
        continue;
      }
      locators ??= readParts(view, start).map((part) => new Locator(part.paths));
      const [x, y] = [this.#index.boxes[entry * 4]!, this.#index.boxes[entry * 4 + 1]!];
      if (locators.some((locator) => locator.locate(x, y) & this.#inProbingPolygon)) this.#hit(entry, true, hits);
    }
  }

  probePoint(x: number, y: number, distance: number | undefined, hits: IntList): void {
    const found = this.#found;
    this.#probes++;
    if (distance === undefined && !this.plan.onGlobe) {
      this.#index.searchPoint(x, y, found);
    } else {
      this.#box.set([x, y, x, y]);
      if (!this.#widen(distance)) return;
      this.#index.search(this.#box, found);
    }
    for (let i = 0; i < found.length; i++) {
      const entry = found.items[i]!;
      let polygon = this.#polygons[entry];
      if (!polygon) {
        this.#hit(entry, false, hits);
        continue;
      }
      if (!(polygon instanceof Locator))
        polygon = this.#polygons[entry] = new Locator(
          ("view" in polygon ? readParts(polygon.view, polygon.start)[0]! : polygon).paths,
        );
      if (polygon.locate(x, y) & this.#inStoredPolygon) this.#hit(entry, true, hits);
    }
  }

  #hit(entry: number, certain: boolean, hits: IntList): void {
    const row = this.#rows.items[entry]!;
    if (this.#lastHit[row] === this.#probes) return;
    this.#lastHit[row] = this.#probes;
    hits.push(hitOf(row, certain));
  }

  #addEntry(row: number, isPoint: boolean, polygon: Polygon | undefined): void {
    if (isEmptyBox(this.#box)) return;
    this.#index.add(this.#box);
    this.#rows.push(row);
    this.#isPoint.push(Number(isPoint));
    if (this.#inStoredPolygon) this.#polygons.push(polygon);
  }

  /** False where the geometry can match nothing. */
  #readBox(view: DataView, start: number, distance: number | undefined): boolean {
    readBox(view, start, this.#box);
    return this.#widen(distance);
  }

  #widen(distance: number | undefined): boolean {
    const box = this.#box;
    if (isEmptyBox(box) || (distance !== undefined && distance < 0)) return false;
    if (this.plan.onGlobe) widenOnGlobe(box, distance ?? 0);
    else if (distance !== undefined) widen(box, distance);
    return true;
  }
}
