export { ChoroplethMap, HeatMap, ScatterPlot } from "./effects.js";
export { ImageGenerator, ImageType } from "./image-generator.js";
export { RasterOverlayOperator } from "./overlay.js";
