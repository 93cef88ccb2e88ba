export { readWkb } from "./wkb-reader.js";
export { writeWkb } from "./wkb-writer.js";
