export const CAMERA = { longitude: 0, latitude: 0, zoom: 2 };
export const RED_TO_BLUE = {
  name: "Custom",
  type: "custom",
  category: "Custom",
  colors: ["#ff0000", "#00ff00", "#0000ff"],
};
export const NO_DATA = "#686c74";

export function layer({
  type = "geojson",
  dataId = "unnamed",
  columns = { geojson: "geometry" },
  color = [255, 0, 255],
  by = {},
  ...visConfig
} = {}) {
  const settings = {
    opacity: 1,
    strokeOpacity: 1,
    filled: true,
    stroked: false,
    strokeColor: color,
    colorRange: RED_TO_BLUE,
    ...visConfig,
  };
  return {
    id: `${type}-${color.join("-")}`,
    type,
    config: { dataId, label: dataId, color, columns, isVisible: true, visConfig: settings },
    visualChannels: by,
  };
}

export const colourBy = (name, colorScale = "quantize", type = "integer") => ({
  colorField: { name, type },
  colorScale,
});

/** A config without a basemap, and with the camera that `Picture.at` assumes. */
export function configOf(layers, filters = []) {
  return {
    version: "v1",
    config: { visState: { layers, filters }, mapState: CAMERA, mapStyle: { styleType: "no_map" } },
  };
}
