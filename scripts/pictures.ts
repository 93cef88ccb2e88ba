// Draws the maps in docs/images from the sample data: `npx tsx scripts/pictures.ts`, after a build.
// The committed files were then reduced to 256 colours with libimagequant, which pngquant also uses.
import { type DeckMap, plot, SedonaContext, SedonaPyDeck } from "redrock";

const sedona = SedonaContext.create();
const countries = sedona.open("notebooks/data/countries");
const airports = sedona.open("notebooks/data/airports.csv");
const quakes = sedona.open("notebooks/data/earthquakes.csv");
countries.createOrReplaceTempView("country");
airports.createOrReplaceTempView("airport");

const counts = sedona.sql(`
  SELECT c.name, count(a.iata) AS airports, c.geometry
  FROM country c LEFT JOIN airport a ON ST_Contains(c.geometry, a.geometry)
  GROUP BY c.name, c.geometry ORDER BY c.name`);
const attribution = "Airports: airportsdata";
const inhabited = airports.where("latitude BETWEEN -56 AND 75");
const american = airports.where("country = 'US' AND latitude BETWEEN 24 AND 50 AND longitude BETWEEN -126 AND -66");
const destinations = airports.where(
  "iata IN ('SEA', 'DEN', 'MSP', 'ORD', 'YYZ', 'JFK', 'MCO', 'ANC', 'GOH', 'LHR', 'OSL', 'HEL', 'FRA', 'FCO', 'MAD', 'TFS', 'IST')",
);
const icelandic = airports.where("country = 'IS'");

const pictures: Record<string, DeckMap<object>> = {
  hero: plot(inhabited.orderBy("elevation_m", "iata"), {
    color: "elevation_m",
    breaks: [100, 300, 800, 1500],
    palette: ["#3d7fc4", "#35b0b8", "#8ed86a", "#fde24a", "#ff8a3d"],
    size: 1.5,
    opacity: 0.95,
    legend: "Elevation (m)",
    title: "The world's airports",
    map_style: "dark",
    attribution,
  }),
  choropleth: SedonaPyDeck.create_choropleth_map(counts, {
    plot_col: "airports",
    breaks: [5, 20, 50, 200],
    title: "Airports by country",
    map_style: "light",
    attribution,
  }),
  points: plot(
    quakes.where("magnitude >= 2.5 AND (longitude > 90 OR longitude < -60) AND latitude < 70").orderBy("time"),
    {
      color: "depth_km",
      breaks: [30, 70, 300],
      palette: ["#f6b13c", "#e5633c", "#a02a74", "#381a72"],
      size: "magnitude",
      legend: "Depth (km)",
      title: "A week of earthquakes",
      attribution: "USGS",
    },
  ),
  heatmap: plot(inhabited, {
    layer: "heat",
    map_style: "dark",
    title: "Where airports crowd",
    legend: "Airports nearby",
    attribution,
  }),
  hexagons: plot(american, {
    layer: "hexagon",
    color: "elevation_m",
    height: "count",
    radius: 70_000,
    legend: "Mean elevation (m)",
    title: "Airports of the contiguous United States",
    map_style: "dark",
    attribution,
  }),
  arcs: plot(destinations.selectExpr("ST_Point(-22.6056, 63.985) AS origin", "geometry"), {
    layer: "arc",
    title: "Great circles from Keflavík",
    legend: false,
    map_style: "dark",
    attribution,
  }).add(plot(destinations, { label: "iata", legend: false })),
  layers: plot(
    icelandic.selectExpr("ST_Union_Aggr(ST_Buffer(ST_Transform(geometry, 'EPSG:4326', 'EPSG:3057'), 30000))"),
    { crs: 3057, name: "Within 30 km", opacity: 0.25, title: "Iceland's airports", attribution },
  ).add(plot(icelandic.orderBy("iata"), { name: "Airport", label: "iata" })),
};

for (const [name, map] of Object.entries(pictures)) {
  await map.save(`docs/images/${name}.png`, name === "hero" ? { width: 1000, height: 520, pixel_ratio: 1.6 } : {});
}
await sedona.stop();
