import { fromWKT, transform } from "redrock";
import { describe, expect, it } from "vitest";
import { crsOfSrid, sridOfCrs } from "#core/geometry/crs";

const ESRI_ETRS89 = `GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`;
const esriUtm = (meridian, datum = ESRI_ETRS89) =>
  `PROJCS["Any",${datum},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",${meridian}],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`;

describe("transform", () => {
  it.each([
    // The origins of national grids, in WGS 84. Leaving out a datum shift would move each by over 100 metres.
    [28992, 5.387206, 52.155174, 155000, 463000],
    [7415, 5.387206, 52.155174, 155000, 463000],
    [2056, 7.438632, 46.951083, 2600000, 1200000],
    [27700, -2.001308, 49.000771, 400000, -100000],
    [3035, 10, 52, 4321000, 3210000],
  ])("reaches EPSG:%i", (srid, longitude, latitude, x, y) => {
    const moved = transform(fromWKT(`POINT ZM (${longitude} ${latitude} 7 8)`), "EPSG:4326", srid);
    expect(Math.hypot(moved.getX() - x, moved.getY() - y)).toBeLessThan(5);
    expect([moved.getSRID(), moved.getCoordinate().z, moved.getCoordinate().getM()]).toEqual([srid, 7, 8]);
  });

  it("takes WKT and PROJ strings", () => {
    for (const target of [esriUtm(9), "+proj=utm +zone=32 +datum=WGS84"]) {
      expect(transform(fromWKT("POINT (9 0)"), 4326, target).getX()).toBeCloseTo(500000, 3);
    }
  });

  it("shifts NAD27 without its grids", () => {
    const moved = transform(fromWKT("POINT (-120 38)"), 4267, 4326);
    expect(moved.getX()).toBeCloseTo(-120.001, 3);
  });

  it("names what it cannot do", () => {
    expect(() => transform(fromWKT("POINT (0 0)"), 4326, 99)).toThrow("Unknown coordinate system EPSG:99");
    expect(() => transform(fromWKT("POINT (0 90)"), 4326, 3857)).toThrow("out of range");
  });
});

describe("sridOfCrs", () => {
  it.each([
    ["epsg:2154", 2154],
    ["urn:ogc:def:crs:EPSG::25832", 25832],
    ["urn:ogc:def:crs:OGC:1.3:CRS84", 4326],
    ["http://www.opengis.net/def/crs/EPSG/0/3035", 3035],
    ["ESRI:102100", 3857],
    [{ id: { authority: "EPSG", code: 2193 } }, 2193],
    [crsOfSrid(27700).wkt, 27700],
    [ESRI_ETRS89, 4258],
    [esriUtm(9), 25832],
    [esriUtm(9.5), 0],
    [esriUtm(9, ESRI_ETRS89.replaceAll("ETRS_1989", "Atlantis")), 0],
    [esriUtm(9.5, crsOfSrid(4258).wkt), 0],
    ["something else", 0],
  ])("reads description %#", (crs, srid) => expect(sridOfCrs(crs)).toBe(srid));
});
