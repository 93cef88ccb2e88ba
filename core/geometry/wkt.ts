export { fromWKT } from "./wkt-reader.js";
export { toDisplayWKT, toWKT } from "./wkt-writer.js";
