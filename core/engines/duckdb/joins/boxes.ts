// Boxes as minX, minY, maxX, maxY.

/** Stands for infinity, while leaving room to subtract. */
export const FAR = 1e300;
const DEGREES = 180 / Math.PI;
/** The spheroid's tightest curvature, at which a metre spans the widest angle. */
const SMALLEST_RADIUS = 6_335_439;
const SLACK = 1e-9;

export const isEmptyBox = (box: Float64Array): boolean => !(box[0]! <= box[2]! && box[1]! <= box[3]!);

/** Grows a box to hold everything within `distance`, and a little more for rounding. SQL ranks NaN above all numbers. */
export function widen(box: Float64Array, distance: number): void {
  const size = Math.max(Math.abs(box[0]!), Math.abs(box[1]!), Math.abs(box[2]!), Math.abs(box[3]!));
  const reach = Number.isNaN(distance) ? Infinity : distance * (1 + SLACK) + size * 4 * Number.EPSILON;
  box[0]! -= reach;
  box[1]! -= reach;
  box[2]! += reach;
  box[3]! += reach;
}

/** Turns the box of one longitude and latitude into one that holds every place within `metres` of it. */
export function widenOnGlobe(box: Float64Array, metres: number): void {
  const longitude = box[0]! - 360 * Math.round(box[0]! / 360);
  const latitude = box[1]!;
  const angle = (metres / SMALLEST_RADIUS) * (1 + SLACK) + 1e-12;
  const height = angle * DEGREES;
  const width =
    Math.abs(latitude) + height < 90 ? Math.asin(Math.sin(angle) / Math.cos(latitude / DEGREES)) * DEGREES : Infinity;
  const wraps = !(Math.abs(longitude) + width < 180);
  const isAnywhere = !(Math.abs(latitude) <= 90 && height < 180);
  box[0] = wraps ? -180 : longitude - width;
  box[2] = wraps ? 180 : longitude + width;
  box[1] = isAnywhere ? -90 : latitude - height;
  box[3] = isAnywhere ? 90 : latitude + height;
}

/** Whole numbers, in an array that grows. */
export class IntList {
  items = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }
}
