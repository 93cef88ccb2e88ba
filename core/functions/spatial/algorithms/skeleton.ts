// The straight skeleton, found by moving a polygon's edges inwards from one event to the next.
// After each event the front is rebuilt from positions alone, so that coinciding events need no cases of their own.
import { coordinate } from "../../../geometry/build.js";
import { pathsOf } from "../../../geometry/parts.js";
import type { Coordinate, Polygon } from "../../../geometry/types.js";
import { isAnticlockwise } from "../properties.js";

/** The work grows with the cube of the vertex count. */
const MAX_VERTICES = 1000;
/** Positions this close are one, in a polygon scaled to a size of 1. */
const SNAP = 1e-10;

interface Place {
  readonly x: number;
  readonly y: number;
  /** The polygon's own vertex, where this is one. */
  readonly vertex?: Coordinate;
}

/** An edge of the front, as the unit vector along it. The inside is on its left. */
type Heading = Place;

interface Corner {
  readonly origin: Place;
  readonly incoming: Heading;
  readonly outgoing: Heading;
  readonly velocity: Place;
  at: Place;
  next: Corner;
}

interface Piece {
  readonly from: Place;
  readonly to: Place;
  readonly heading: Heading;
}

export interface Arc {
  readonly ends: Coordinate[];
  /** Whether it reaches the polygon's boundary. */
  readonly isBranch: boolean;
}

const minus = (a: Place, b: Place): Place => ({ x: a.x - b.x, y: a.y - b.y });
const dot = (a: Place, b: Place): number => a.x * b.x + a.y * b.y;
const cross = (a: Place, b: Place): number => a.x * b.y - a.y * b.x;
const moved = ({ at, velocity }: Corner, time: number): Place => ({
  x: at.x + velocity.x * time,
  y: at.y + velocity.y * time,
});
const coincide = (a: Place, b: Place): boolean => Math.abs(a.x - b.x) < SNAP && Math.abs(a.y - b.y) < SNAP;
const isReflex = (corner: Corner): boolean => cross(corner.incoming, corner.outgoing) < 0;

function newCorner(at: Place, incoming: Heading, outgoing: Heading): Corner {
  const sum = { x: incoming.x + outgoing.x, y: incoming.y + outgoing.y };
  const scale = 2 / dot(sum, sum);
  return { origin: at, at, incoming, outgoing, velocity: { x: -sum.y * scale, y: sum.x * scale } } as Corner;
}

/** How long until an edge shrinks to nothing, or a reflex corner runs into an edge. */
function timeToEvent(front: Corner[]): number {
  const reflex = front.filter(isReflex);
  let soonest = Number.POSITIVE_INFINITY;
  for (const start of front) {
    const { next: end, outgoing: heading } = start;
    const shrinking = dot(minus(start.velocity, end.velocity), heading);
    if (shrinking > 0) soonest = Math.min(soonest, dot(minus(end.at, start.at), heading) / shrinking);
    for (const corner of reflex) {
      const gap = heading.x * (corner.at.y - start.at.y) - heading.y * (corner.at.x - start.at.x);
      const time = gap / (1 - cross(heading, corner.velocity));
      if (gap < SNAP || !(time > 0 && time < soonest)) continue;
      const hit = moved(corner, time);
      if (dot(minus(hit, moved(start, time)), heading) > -SNAP && dot(minus(moved(end, time), hit), heading) > -SNAP)
        soonest = time;
    }
  }
  return Math.max(soonest, 0);
}

/** Moves the corners on, giving those that meet one shared place, and cuts each edge at the places on it. */
function advance(front: Corner[], time: number): Piece[] {
  const found: Place[] = [];
  for (const corner of front) {
    const at = time > 0 ? moved(corner, time) : corner.at;
    corner.at = found.find((place) => coincide(place, at)) ?? at;
    if (corner.at === at) found.push(at);
  }
  // Rounding can carry the ends of an edge past each other without their meeting.
  for (const start of front) {
    const end = start.next.at;
    if (end === start.at || dot(minus(end, start.at), start.outgoing) >= SNAP) continue;
    for (const corner of front) if (corner.at === end) corner.at = start.at;
  }
  const places = [...new Set(front.map(({ at }) => at))];
  return front.flatMap(({ at: start, next: { at: end }, outgoing: heading }) => {
    const along = (place: Place): number => dot(minus(place, start), heading);
    const isOnEdge = (place: Place): boolean =>
      Math.abs(heading.x * (place.y - start.y) - heading.y * (place.x - start.x)) < SNAP &&
      along(place) > 0 &&
      along(place) < along(end);
    const stops = start === end ? [] : [start, ...places.filter(isOnEdge).sort((a, b) => along(a) - along(b)), end];
    return stops.slice(1).map((to, i) => ({ from: stops[i]!, to, heading }));
  });
}

/** Links pieces into loops. Two that lie against each other have no inside left, and become a ridge. */
function relink(pieces: Piece[], previous: Corner[], trace: (from: Place, to: Place) => void): Corner[] {
  const leaving = new Map<Place, Set<Piece>>(pieces.map(({ from }) => [from, new Set()]));
  for (const piece of pieces) {
    const opposite = [...(leaving.get(piece.to) ?? [])].find(({ to }) => to === piece.from);
    if (opposite && leaving.get(piece.to)!.delete(opposite)) trace(piece.from, piece.to);
    else leaving.get(piece.from)!.add(piece);
  }
  const live = [...leaving.values()].flatMap((set) => [...set]);
  const ended = new Set(previous);
  const starts = new Map<Piece, Corner>();
  const ends = new Map<Piece, Corner>();
  for (const piece of live) {
    const leftTurn = ({ heading }: Piece): number =>
      Math.atan2(cross(piece.heading, heading), dot(piece.heading, heading));
    const following = [...leaving.get(piece.to)!].reduce((best, other) =>
      leftTurn(other) > leftTurn(best) ? other : best,
    );
    leaving.get(piece.to)!.delete(following);
    const same = previous.find(
      (old) => old.at === piece.to && old.incoming === piece.heading && old.outgoing === following.heading,
    );
    const corner = same ?? newCorner(piece.to, piece.heading, following.heading);
    ended.delete(corner);
    starts.set(following, corner);
    ends.set(piece, corner);
  }
  for (const piece of live) starts.get(piece)!.next = ends.get(piece)!;
  for (const corner of ended) trace(corner.origin, corner.at);
  return [...ends.values()];
}

/** An open ring without repeated vertices, less those that matter least if there are more than `most`. */
function reduced(ring: Coordinate[], most: number): Coordinate[] {
  const kept = ring.filter((vertex, i) => i > 0 && !vertex.equals2D(ring[i - 1]!));
  while (most > 0 && kept.length > Math.max(most, 3)) {
    const areas = kept.map((vertex, i) =>
      Math.abs(cross(minus(kept.at(i - 1)!, vertex), minus(kept[(i + 1) % kept.length]!, vertex))),
    );
    kept.splice(
      areas.reduce((least, area, i) => (area < areas[least]! ? i : least), 0),
      1,
    );
  }
  return kept;
}

export function skeletonArcs(shape: Polygon, maxVertices: number): Arc[] {
  const rings = pathsOf(shape).map((ring, i) =>
    reduced(isAnticlockwise(ring) === (i === 0) ? ring : ring.toReversed(), maxVertices),
  );
  if (rings.flat().length > MAX_VERTICES) {
    throw new Error(`A polygon may have at most ${MAX_VERTICES} vertices. Give maxVertices, or use ST_Simplify first.`);
  }
  if (!shape.isValid()) throw new Error("The polygon is not valid. Use ST_MakeValid first.");
  const box = shape.getEnvelopeInternal();
  const [left, bottom, size] = [box.getMinX(), box.getMinY(), Math.max(box.getWidth(), box.getHeight())];
  const arcs: Arc[] = [];
  const trace = (...ends: Place[]): void => {
    if (coincide(ends[0]!, ends[1]!)) return;
    const isBranch = ends.some(({ vertex }) => vertex !== undefined);
    arcs.push({
      isBranch,
      ends: ends.map(({ x, y, vertex }) => coordinate(vertex?.x ?? left + x * size, vertex?.y ?? bottom + y * size)),
    });
  };

  let front = rings.flatMap((ring) => {
    const places = ring.map((vertex) => ({ x: (vertex.x - left) / size, y: (vertex.y - bottom) / size, vertex }));
    const headings = places.map((place, i) => {
      const { x, y } = minus(places[(i + 1) % places.length]!, place);
      return { x: x / Math.hypot(x, y), y: y / Math.hypot(x, y) };
    });
    const corners = places.map((place, i) => newCorner(place, headings.at(i - 1)!, headings[i]!));
    return corners.map((corner, i) => Object.assign(corner, { next: corners[(i + 1) % corners.length]! }));
  });
  for (let time = 0, eventsLeft = 10 * front.length; front.length > 0; time = timeToEvent(front)) {
    if (!Number.isFinite(time) || eventsLeft-- === 0)
      throw new Error("The polygon has slivers too thin to follow. Use ST_Simplify first.");
    front = relink(advance(front, time), front, trace);
  }
  return arcs;
}
