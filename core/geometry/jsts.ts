// Loads JSTS on first use. Its one bundle takes a fifth of the time that its hundreds of modules do.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type { Jsts } from "./jsts-api.js";
import type { Coordinate, Geometry, LineString } from "./types.js";
import { passesSummitLeftwards } from "./winding.js";
import { toWKT } from "./wkt-writer.js";

let loaded: Jsts | undefined;

function load(): Jsts {
  // The bundle is UMD inside an ES module package, so neither `require` nor `import` returns its exports.
  const filename = createRequire(import.meta.url).resolve("jsts/dist/jsts.min.js");
  const library = {} as Jsts;
  compileFunction(readFileSync(filename, "utf8"), ["exports", "module"], { filename })(library, {});
  return library;
}

/** Brings this private copy in line with the JTS that Sedona uses, and makes values print well. */
function adjust({ algorithm: { Orientation }, geom }: Jsts): void {
  Orientation.isCCW = (ring: Coordinate[] | { toCoordinateArray(): Coordinate[] }): boolean =>
    passesSummitLeftwards(Array.isArray(ring) ? ring : ring.toCoordinateArray(), Orientation.index);
  geom.LinearRing.MINIMUM_VALID_SIZE = 3;
  Object.assign(geom.Geometry.prototype, {
    toText(this: Geometry): string {
      return toWKT(this);
    },
    [Symbol.for("nodejs.util.inspect.custom")](this: Geometry): string {
      return `${this.getSRID() ? `SRID=${this.getSRID()};` : ""}${toWKT(this)}`;
    },
    toJSON(this: Geometry): string {
      return toWKT(this);
    },
  });
  Object.assign(geom.LineString.prototype, {
    isRing(this: LineString): boolean {
      return this.isClosed() && this.isSimple();
    },
  });
  Object.assign(geom.Coordinate.prototype, {
    clone(this: Coordinate): Coordinate {
      return this.copy();
    },
  });
}

export function jsts(): Jsts {
  if (!loaded) {
    loaded = load();
    adjust(loaded);
  }
  return loaded;
}
