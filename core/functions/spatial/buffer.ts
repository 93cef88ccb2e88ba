// ST_Buffer, on the plane and on the spheroid.
import { transform } from "../../geometry/crs.js";
import { jsts } from "../../geometry/jsts.js";
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import { sridOf } from "../../sql/types.js";
import { checkOutputSize, define } from "./define.js";
import { bestSrid } from "./reference-systems.js";
import { LINE } from "./samples.js";

/** In the order of JSTS's constants, which count from 1. */
const CAPS = ["round", "flat", "square"];
const JOINS = ["round", "mitre", "bevel"];
const SYNONYMS: Record<string, string> = { butt: "flat", miter: "mitre", miter_limit: "mitre_limit" };

interface Style {
  segments: number;
  cap: string;
  join: string;
  mitreLimit: number;
  side: string;
}

function parseStyle(text: string): Style {
  const style: Style = { segments: 8, cap: "", join: "round", mitreLimit: 5, side: "both" };
  for (const setting of text.toLowerCase().split(/\s+/).filter(Boolean)) {
    const [key, value = ""] = setting
      .split("=")
      .map((word) => (Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word]! : word));
    const checked = (isValid: boolean, expected: string): string => {
      if (isValid) return value;
      throw new Error(`In the style, ${key} must be ${expected}, not "${value}".`);
    };
    const oneOf = (choices: string[]): string => checked(choices.includes(value), `one of ${choices.join(", ")}`);
    if (key === "quad_segs") style.segments = Math.max(1, Number(checked(/^[+-]?\d+$/.test(value), "a whole number")));
    else if (key === "mitre_limit")
      style.mitreLimit = Number(checked(value !== "" && Number.isFinite(Number(value)), "a number"));
    else if (key === "endcap") style.cap = oneOf(CAPS);
    else if (key === "join") style.join = oneOf(JOINS);
    else if (key === "side") style.side = oneOf(["both", "left", "right"]);
    else
      throw new Error(
        `"${setting}" is not a style. Write key=value with quad_segs, endcap, join, mitre_limit or side.`,
      );
  }
  checkOutputSize(4 * style.segments, "vertices", "Lower quad_segs.");
  return { ...style, cap: style.cap || (style.side === "both" ? "round" : "square") };
}

function planarBuffer(shape: Geometry, distance: number, style: Style): Geometry {
  const { BufferOp, BufferParameters } = jsts().operation.buffer;
  const parameters = new BufferParameters();
  parameters.setQuadrantSegments(style.segments);
  parameters.setEndCapStyle(CAPS.indexOf(style.cap) + 1);
  parameters.setJoinStyle(JOINS.indexOf(style.join) + 1);
  parameters.setMitreLimit(style.mitreLimit);
  parameters.setSingleSided(style.side !== "both");
  const signed = style.side === "both" ? distance : Math.abs(distance) * (style.side === "left" ? 1 : -1);
  return BufferOp.bufferOp(shape, signed, parameters);
}

function buffer(shape: Geometry, distance: number, useSpheroid = false, styleText = ""): Geometry {
  if (!Number.isFinite(distance)) throw new Error(`The distance must be finite, not ${distance}.`);
  const style = parseStyle(styleText);
  if (!useSpheroid) return planarBuffer(shape, distance, style);
  const own = shape.getSRID() || 4326;
  const metric = bestSrid(shape);
  return transform(planarBuffer(transform(shape, own, metric), distance, style), metric, own);
}

function bufferSql([shape, distance, useSpheroid, styleText]: string[], context: SqlContext): string | undefined {
  const text = styleText ? constantOf(context.args[3]) : "";
  if (typeof text !== "string" || (useSpheroid && constantOf(context.args[2]) !== false)) return undefined;
  const { segments, cap, join, mitreLimit, side } = parseStyle(text);
  if (side !== "both") return undefined;
  return `ST_Buffer(${shape}, ${distance}, ${segments}, 'CAP_${cap.toUpperCase()}', 'JOIN_${join.toUpperCase()}', ${mitreLimit})`;
}

function bufferSrid([shape, , useSpheroid]: readonly Expr[]): number | undefined {
  const own = sridOf(shape!.type);
  const curved = useSpheroid ? constantOf(useSpheroid) : false;
  if (own === "varies" || (own === 0 && curved === undefined)) return undefined;
  return own || (curved ? 4326 : 0);
}

export const bufferFunction: FunctionEntry = define({
  name: "ST_Buffer",
  help: "Gives the area within a distance, in metres with useSpheroid. The style sets quad_segs, endcap, join, mitre_limit and side.",
  example: `ST_Buffer(${LINE}, 1, false, 'endcap=flat join=bevel')`,
  params: "geom geometry, distance double, useSpheroid? boolean, style? string",
  returns: "geometry",
  srid: bufferSrid,
  sridSql: (_, context) => context.srid(0),
  sql: bufferSql,
  js: buffer,
});
