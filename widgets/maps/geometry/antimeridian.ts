// Shapes and views that cross longitude 180. Positions are longitude, latitude pairs, changed in place.

/** Whole turns to add to each longitude so that no step is longer than `longest`. */
function turnsOf(path: Float64Array, longest: number, keepFullSteps: boolean): Int8Array {
  const turns = new Int8Array(path.length / 2);
  for (let i = 1; i < turns.length; i++) {
    const step = path[2 * i]! - path[2 * i - 2]!;
    const crosses = Math.abs(step) > longest && !(keepFullSteps && Math.abs(step) > 359.999);
    turns[i] = turns[i - 1]! - (crosses ? Math.sign(step) : 0);
  }
  return turns;
}

/**
 * Makes a path take the short way across the antimeridian, so that 179, −179 becomes 179, 181.
 * A ring needs a longer jump than a line does, since a box from −100 to 100 is meant as written. A step from −180
 * to 180 is a seam in Fiji, but a true edge in Antarctica or in a box round the world.
 */
export function unwrap(path: Float64Array, isRing: boolean): void {
  const longest = isRing ? 270 : 180;
  let jumps = false;
  for (let i = 2; i < path.length && !jumps; i += 2) jumps = Math.abs(path[i]! - path[i - 2]!) > longest;
  if (!jumps) return;
  const fits = (turns: Int8Array): boolean =>
    (!isRing || turns.at(-1) === 0) && turns.some((turn, i) => Math.abs(path[2 * i]! + 360 * turn - path[0]!) > 1e-3);
  const turns = [turnsOf(path, longest, false), turnsOf(path, longest, true)].find(fits);
  if (!turns) return;
  const least = turns.reduce((a, b) => Math.min(a, b));
  for (const [i, turn] of turns.entries()) path[2 * i]! += 360 * (turn - least);
}

/** Finds the narrowest range of longitude that holds some intervals, which may be the one across the antimeridian. */
export class LongitudeRange {
  private west = Infinity;
  private east = -Infinity;
  /** The same range, with the western hemisphere moved a turn east. */
  private turnedWest = Infinity;
  private turnedEast = -Infinity;

  add(west: number, east: number): void {
    const turn = 360 * Number(west < 0);
    if (west < this.west) this.west = west;
    if (east > this.east) this.east = east;
    if (west + turn < this.turnedWest) this.turnedWest = west + turn;
    if (east + turn > this.turnedEast) this.turnedEast = east + turn;
  }

  /** Bounds cross the antimeridian only within a hemisphere. A view also does where that saves much room. */
  narrowest(isView = false): [west: number, east: number] {
    const turned = this.turnedEast - this.turnedWest;
    const saved = this.east - this.west - turned;
    return (turned <= 180 && saved > 1) || (isView && turned < 260 && saved > 60)
      ? [this.turnedWest, this.turnedEast]
      : [this.west, this.east];
  }
}
