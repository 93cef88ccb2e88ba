// Finds each query's k nearest rows. The k nearest boxes bound the answer; everything within that bound is then measured.
import type { Geometry } from "../../../geometry/types.js";
import { readWkb } from "../../../geometry/wkb.js";
import { BoxIndex, IntList, isEmptyBox, widen, widenOnGlobe } from "./boxes.js";
import { distanceToParts, haversine } from "./distances.js";
import { hitOf, type Matcher } from "./matcher.js";
import { kindOf, type Part, POINT, readBox, readParts } from "./shapes.js";

interface Shape {
  readonly wkb: Uint8Array;
  parts?: Part[];
  geometry?: Geometry;
}

function partsOf(shape: Shape): Part[] {
  shape.parts ??= readParts(shape.wkb);
  return shape.parts;
}

function geometryOf(shape: Shape): Geometry {
  shape.geometry ??= readWkb(shape.wkb);
  return shape.geometry;
}

export class NearestMatcher implements Matcher {
  readonly #index = new BoxIndex();
  readonly #rows = new IntList();
  /** Undefined for a point, which is its own box. */
  readonly #shapes: (Shape | undefined)[] = [];
  readonly #found = new IntList();
  readonly #box = new Float64Array(4);
  #rowCount = 0;

  /** On the globe, both sides are centroids. Without `keepsTies`, the earlier row wins a tie for the last place. */
  constructor(
    private readonly k: number,
    private readonly onGlobe: boolean,
    private readonly keepsTies: boolean,
  ) {}

  add(wkb: Uint8Array | null): void {
    const row = this.#rowCount++;
    if (!wkb || !this.#readBox(wkb)) return;
    this.#index.add(this.#box);
    this.#rows.push(row);
    this.#shapes.push(kindOf(wkb) === POINT ? undefined : { wkb });
  }

  finish(): void {
    this.#index.finish();
  }

  probe(wkb: Uint8Array, _distance: number | undefined, hits: IntList): void {
    if (!this.#readBox(wkb)) return;
    const box = this.#box;
    const x = (box[0]! + box[2]!) / 2;
    const y = (box[1]! + box[3]!) / 2;
    const query = kindOf(wkb) === POINT ? undefined : { wkb };
    const seeds = this.#index.nearest(x, y, this.k);
    const ranked = seeds.map((entry) => ({ entry, distance: this.#distance(x, y, query, entry) }));
    const bound = ranked.reduce((most, { distance }) => Math.max(most, distance), 0);

    if (seeds.length < this.#index.size) {
      if (this.onGlobe) widenOnGlobe(box, bound);
      else widen(box, bound);
      const found = this.#found;
      const measured = new Set(seeds);
      this.#index.search(box, found);
      for (let i = 0; i < found.length; i++) {
        const entry = found.items[i]!;
        const distance = measured.has(entry) ? Infinity : this.#distance(x, y, query, entry);
        if (distance <= bound) ranked.push({ entry, distance });
      }
    }
    ranked.sort((a, b) => a.distance - b.distance || a.entry - b.entry);
    const last = ranked[this.k - 1]?.distance;
    for (const [place, { entry, distance }] of ranked.entries()) {
      if (place >= this.k && !(this.keepsTies && distance === last)) break;
      hits.push(hitOf(this.#rows.items[entry]!, true));
    }
  }

  #distance(x: number, y: number, query: Shape | undefined, entry: number): number {
    const shape = this.#shapes[entry];
    if (shape) return query ? geometryOf(query).distance(geometryOf(shape)) : distanceToParts(x, y, partsOf(shape));
    const otherX = this.#index.boxes[entry * 4]!;
    const otherY = this.#index.boxes[entry * 4 + 1]!;
    if (this.onGlobe) return haversine(x, y, otherX, otherY);
    return query ? distanceToParts(otherX, otherY, partsOf(query)) : Math.sqrt((x - otherX) ** 2 + (y - otherY) ** 2);
  }

  /** False where the geometry is nowhere. */
  #readBox(wkb: Uint8Array): boolean {
    const box = this.#box;
    readBox(wkb, box);
    if (isEmptyBox(box) || !Number.isFinite(box[0]! + box[1]! + box[2]! + box[3]!)) return false;
    if (!this.onGlobe) return true;
    if (Math.abs(box[1]!) > 90) {
      throw new Error(`ST_KNN on the sphere needs longitude and latitude, but a row lies at (${box[0]}, ${box[1]}). Use ST_Transform or ST_FlipCoordinates.`);
    }
    box[0] = box[2] = box[0]! - 360 * Math.round(box[0]! / 360);
    return true;
  }
}
