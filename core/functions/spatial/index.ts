import type { FunctionEntry } from "../../sql/function.js";
import { accessors } from "./accessors.js";
import { affineFunctions } from "./affine.js";
import { aggregates } from "./aggregates.js";
import { binaryParsers } from "./binary-parsers.js";
import { bufferFunction } from "./buffer.js";
import { constructors } from "./constructors.js";
import { editors } from "./editors.js";
import { geographyFunctions } from "./geography.js";
import { geohashFunctions } from "./geohash.js";
import { globeMeasures } from "./globe.js";
import { h3Functions } from "./h3.js";
import { hulls } from "./hulls.js";
import { linearReferencing } from "./linear.js";
import { measures } from "./measures.js";
import { ordinates } from "./ordinates.js";
import { output } from "./output.js";
import { overlays } from "./overlays.js";
import { textParsers } from "./parsers.js";
import { predicates } from "./predicates.js";
import { properties } from "./properties.js";
import { referenceSystems } from "./reference-systems.js";
import { s2Functions } from "./s2.js";
import { simplification } from "./simplification.js";
import { tessellation } from "./tessellation.js";

export const spatialTopics: Record<string, readonly FunctionEntry[]> = {
  "Making geometries": constructors,
  "Reading geometries": [...textParsers, ...binaryParsers],
  "Writing geometries": output,
  "Coordinates and parts": [...ordinates, ...accessors],
  "Validity and other properties": properties,
  "Spatial predicates": predicates,
  "Measures on the plane": measures,
  "Measures on the globe": globeMeasures,
  "Coordinate systems": referenceSystems,
  Overlays: overlays,
  "Buffers, hulls and centres": [bufferFunction, ...hulls],
  "Simplifying and repairing": simplification,
  "Triangles, cells and skeletons": tessellation,
  "Editing geometries": editors,
  "Moving, scaling and turning": affineFunctions,
  "Linear referencing": linearReferencing,
  "Spatial aggregates": aggregates,
  Geography: geographyFunctions,
  "Geohash, H3 and S2": [...geohashFunctions, ...h3Functions, ...s2Functions],
};
