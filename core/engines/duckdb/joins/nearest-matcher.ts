// Finds each query's k nearest rows, exactly.
import type { Geometry } from "../../../geometry/types.js";
import { readWkb } from "../../../geometry/wkb.js";
import { kindOf, POINT } from "../../../geometry/wkb-paths.js";
import { BoxIndex } from "./box-index.js";
import { IntList, isEmptyBox, widen, widenOnGlobe } from "./boxes.js";
import { haversine, Outlines } from "./distances.js";
import { hitOf, type Matcher } from "./matcher.js";
import { Ranking } from "./ranking.js";
import { readBox, readParts } from "./shapes.js";
import { gap, Shortlists } from "./shortlists.js";

interface Shape {
  readonly wkb: Uint8Array;
  geometry: Geometry | undefined;
}

/** The first queries go through the tree, since shortlists pay off only over many. */
const QUERIES_BEFORE_SHORTLISTS = 16;
const SLACK = 1 + 1e-9;

const shapeOf = (view: DataView, start: number, length: number): Shape | undefined =>
  kindOf(view, start) === POINT
    ? undefined
    : { wkb: new Uint8Array(view.buffer, view.byteOffset + start, length), geometry: undefined };

function geometryOf(shape: Shape): Geometry {
  shape.geometry ??= readWkb(shape.wkb);
  return shape.geometry;
}

export class NearestMatcher implements Matcher {
  readonly #index = new BoxIndex();
  readonly #rows = new IntList();
  /** Undefined for a point, which is its own box. */
  readonly #shapes: (Shape | undefined)[] = [];
  readonly #outlines = new Outlines();
  /** Holds the query, where that is no point. */
  #queryOutline = new Outlines();
  readonly #found = new IntList();
  readonly #box = new Float64Array(4);
  #ranking = new Ranking(1, false);
  #shortlists: Shortlists | undefined;
  #queries = 0;

  /** On the globe, both sides are centroids. Without `keepsTies`, the earlier row wins a tie for the last place. */
  constructor(
    private k: number,
    private readonly onGlobe: boolean,
    private readonly keepsTies: boolean,
  ) {}

  add(row: number, view: DataView, start: number, length: number): void {
    readBox(view, start, this.#box);
    if (!this.#settleBox()) return;
    this.#index.add(this.#box);
    this.#rows.push(row);
    this.#shapes.push(shapeOf(view, start, length));
    this.#outlines.add(kindOf(view, start) === POINT ? [] : readParts(view, start));
  }

  finish(): void {
    this.k = Math.max(1, Math.min(this.k, this.#index.size));
    this.#ranking = new Ranking(this.k, this.keepsTies);
  }

  probe(view: DataView, start: number, length: number, _distance: number | undefined, hits: IntList): void {
    readBox(view, start, this.#box);
    if (!this.#settleBox()) return;
    this.#queryOutline = new Outlines();
    this.#queryOutline.add(readParts(view, start));
    this.#searchTree(shapeOf(view, start, length), hits);
  }

  probePoint(x: number, y: number, _distance: number | undefined, hits: IntList): void {
    const isWorthIt = !this.onGlobe && ++this.#queries > QUERIES_BEFORE_SHORTLISTS + this.#index.size / 8;
    const shortlists = isWorthIt ? (this.#shortlists ?? this.#startShortlists()) : undefined;
    if (!shortlists?.find(x, y)) {
      this.#box.set([x, y, x, y]);
      if (this.#settleBox()) this.#searchTree(undefined, hits);
      return;
    }
    const ranking = this.#ranking;
    const { boxes } = this.#index;
    ranking.clear();
    const entries = shortlists.entries.items;
    for (let i = shortlists.start; i < shortlists.end; i++) {
      const entry = entries[i]!;
      const dx = gap(x, boxes[4 * entry]!, boxes[4 * entry + 2]!);
      const dy = gap(y, boxes[4 * entry + 1]!, boxes[4 * entry + 3]!);
      if (dx * dx + dy * dy <= ranking.bound * ranking.bound * SLACK)
        ranking.offer(entry, this.#distance(x, y, undefined, entry));
    }
    this.#report(hits);
  }

  #startShortlists(): Shortlists {
    const { boxes, size } = this.#index;
    const anchors = new Float64Array(2 * size);
    for (const [entry, shape] of this.#shapes.entries()) {
      anchors.set(shape ? this.#outlines.firstVertex(entry) : boxes.subarray(4 * entry, 4 * entry + 2), 2 * entry);
    }
    this.#shortlists = new Shortlists(boxes.subarray(0, 4 * size), anchors, this.k);
    return this.#shortlists;
  }

  /** The k nearest boxes bound the answer. Everything within that bound is then measured. */
  #searchTree(query: Shape | undefined, hits: IntList): void {
    const [box, ranking, found] = [this.#box, this.#ranking, this.#found];
    const x = (box[0]! + box[2]!) / 2;
    const y = (box[1]! + box[3]!) / 2;
    const seeds = new Set(this.#index.nearest(x, y, this.k));
    ranking.clear();
    for (const entry of seeds) ranking.offer(entry, this.#distance(x, y, query, entry));
    if (this.onGlobe) widenOnGlobe(box, ranking.bound);
    else widen(box, ranking.bound);
    this.#index.search(box, found);
    for (let i = 0; i < found.length; i++) {
      const entry = found.items[i]!;
      if (!seeds.has(entry)) ranking.offer(entry, this.#distance(x, y, query, entry));
    }
    this.#report(hits);
  }

  #report(hits: IntList): void {
    const { entries, size, ties } = this.#ranking;
    const rows = this.#rows.items;
    for (let place = 0; place < size; place++) hits.push(hitOf(rows[entries[place]!]!, true));
    for (let i = 0; i < ties.length; i++) hits.push(hitOf(rows[ties[i]!]!, true));
  }

  #distance(x: number, y: number, query: Shape | undefined, entry: number): number {
    if (this.#outlines.has(entry)) {
      return query
        ? geometryOf(query).distance(geometryOf(this.#shapes[entry]!))
        : this.#outlines.distance(entry, x, y);
    }
    const otherX = this.#index.boxes[entry * 4]!;
    const otherY = this.#index.boxes[entry * 4 + 1]!;
    if (this.onGlobe) return haversine(x, y, otherX, otherY);
    return query ? this.#queryOutline.distance(0, otherX, otherY) : Math.sqrt((x - otherX) ** 2 + (y - otherY) ** 2);
  }

  /** Brings a longitude into range. False where the geometry is nowhere. */
  #settleBox(): boolean {
    const box = this.#box;
    if (isEmptyBox(box) || !Number.isFinite(box[0]! + box[1]! + box[2]! + box[3]!)) return false;
    if (!this.onGlobe) return true;
    if (Math.abs(box[1]!) > 90) {
      throw new Error(
        `ST_KNN on the sphere needs longitude and latitude, but a row lies at (${box[0]}, ${box[1]}). Use ST_Transform or ST_FlipCoordinates.`,
      );
    }
    box[0] = box[2] = box[0]! - 360 * Math.round(box[0]! / 360);
    return true;
  }
}
