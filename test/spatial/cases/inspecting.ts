import { BOX, type Case, CROSSED, DENTED, FRAME, MIXED, PATH, SHIFTED_BOX, TRACK } from "../support.js";

export const accessors: Case[] = [
  [
    "array(ST_X({POINT ZM (1 2 3 4)}), ST_Y({POINT (1 2)}), ST_Z({POINT Z (1 2 3)}), ST_M({POINT M (1 2 4)}))",
    [1, 2, 3, 4],
  ],
  [`array(ST_X(${PATH}), ST_Y({POINT EMPTY}), ST_Z({POINT (1 2)}))`, [null, null, Number.NaN]],
  [`array(ST_XMin(${TRACK}), ST_YMin(${TRACK}), ST_ZMin(${TRACK}), ST_MMin(${TRACK}))`, [0, 0, 1, 100]],
  [`array(ST_XMax(${TRACK}), ST_YMax(${TRACK}), ST_ZMax(${TRACK}), ST_MMax(${TRACK}))`, [16, 8, 3, 600]],
  [`array(ST_XMax({LINESTRING EMPTY}), ST_ZMax(${PATH}))`, [null, null]],
  [`array(ST_HasZ(${TRACK}), ST_HasM(${PATH}), ST_HasZ({POINT Z EMPTY}))`, [true, false, false]],
  [
    `array(ST_Zmflag(${TRACK}), ST_Zmflag({POINT M (1 2 3)}), ST_NDims(${TRACK}), ST_CoordDim({POINT EMPTY}))`,
    [3, 1, 4, 2],
  ],
  [
    `array(ST_GeometryType(${MIXED}), GeometryType(${TRACK}), GeometryType(${BOX}))`,
    ["ST_GeometryCollection", "LINESTRINGM", "POLYGON"],
  ],
  [`array(ST_Dimension(${MIXED}), ST_Dimension({LINESTRING EMPTY}))`, [2, 1]],
  [
    `array(ST_NPoints(${FRAME}), ST_NumPoints(${PATH}), ST_NumGeometries(${MIXED}), ST_NRings(${FRAME}))`,
    [10, 3, 3, 2],
  ],
  [`ST_NumPoints(${BOX})`, /ST_NPoints/],
  [`array(ST_NumInteriorRings(${FRAME}), ST_NumInteriorRing(${PATH}))`, [1, null]],
  [
    `array(ST_GeometryN(${MIXED}, 0), ST_GeometryN(${MIXED}, 3), ST_GeometryN(${MIXED}, -1))`,
    ["POINT (9 9)", null, null],
  ],
  [`ST_ExteriorRing(${BOX})`, "LINESTRING (0 0, 0 4, 6 4, 6 0, 0 0)"],
  [`ST_InteriorRingN(${FRAME}, 0)`, "LINESTRING (4 4, 4 6, 6 6, 6 4, 4 4)"],
  [
    `array(ST_PointN(${PATH}, 2), ST_PointN(${PATH}, -1), ST_PointN(${PATH}, 0))`,
    ["POINT (6 8)", "POINT (16 8)", null],
  ],
  [
    `array(ST_StartPoint(${TRACK}), ST_EndPoint(${PATH}), ST_EndPoint(${BOX}))`,
    ["POINT ZM(0 0 1 100)", "POINT (16 8)", null],
  ],
  [`ST_Boundary(${PATH})`, "MULTIPOINT ((0 0), (16 8))"],
  ["ST_Dump(ST_SetSRID({MULTIPOINT (1 1, 2 2)}, 4326))", ["SRID=4326;POINT (1 1)", "SRID=4326;POINT (2 2)"]],
  [`ST_DumpPoints(${PATH})`, ["POINT (0 0)", "POINT (6 8)", "POINT (16 8)"]],
  [`ST_LineSegments(${PATH})`, ["LINESTRING (0 0, 6 8)", "LINESTRING (6 8, 16 8)"]],
  [`ST_CollectionExtract(${MIXED})`, "MULTIPOLYGON (((1 1, 1 3, 3 1, 1 1)))"],
  [`ST_CollectionExtract(${MIXED}, 1)`, "MULTIPOINT ((9 9))"],
  ["ST_ForceCollection({MULTIPOINT (1 1)})", "GEOMETRYCOLLECTION (POINT (1 1))"],
];

export const properties: Case[] = [
  [
    `array(ST_IsEmpty({POLYGON EMPTY}), ST_IsEmpty(${BOX}), ST_IsCollection(${MIXED}), ST_IsCollection(${BOX}))`,
    [true, false, true, false],
  ],
  [`array(ST_IsClosed(${PATH}), ST_IsClosed(ST_Boundary(${FRAME})))`, [false, true]],
  [`array(ST_IsRing(ST_Boundary(${BOX})), ST_IsRing(ST_Boundary(${CROSSED})), ST_IsRing(${BOX}))`, [true, false, null]],
  [`array(ST_IsSimple(${PATH}), ST_IsSimple(ST_Boundary(${CROSSED})))`, [true, false]],
  [
    `array(ST_IsPolygonCW(${BOX}), ST_IsPolygonCW(${FRAME}), ST_IsPolygonCCW(${FRAME}), ST_IsPolygonCCW(${PATH}))`,
    [true, false, true, false],
  ],
  [`array(ST_IsValidTrajectory(${TRACK}), ST_IsValidTrajectory(ST_Reverse(${TRACK})))`, [true, false]],
  [
    `array(ST_CrossesDateLine({LINESTRING (175 0, -175 0)}), ST_CrossesDateLine({MULTIPOINT (175 0, -175 0)}))`,
    [true, false],
  ],
  [`array(ST_IsValid(${FRAME}), ST_IsValid(${CROSSED}))`, [true, false]],
  ["ST_IsValid({POLYGON ((0 0, 8 0, 4 8, 5 3, 3 3, 4 8, 0 0))}, 1)", true],
  [`ST_IsValidReason(${CROSSED})`, "Self-intersection at or near point (1.0, 1.0, NaN)"],
  [`ST_IsValidDetail(${CROSSED}).location`, "POINT (1 1)"],
  [`ST_IsValidDetail(${BOX})`, { valid: true, reason: null, location: null }],
];

/** The predicate for a box and each of: a point inside, one on its edge, a box that overlaps, a line out of it, itself. */
const against = (name: string) =>
  `array(${["ST_Point(1, 1)", "ST_Point(0, 1)", SHIFTED_BOX, PATH, BOX].map((other) => `${name}(${BOX}, ${other})`)})`;

export const predicates: Case[] = [
  [against("ST_Intersects"), [true, true, true, true, true]],
  [`array(ST_Disjoint(${FRAME}, ST_Point(5, 5)), ST_Disjoint(${FRAME}, ST_Point(4, 5)))`, [true, false]],
  [against("ST_Contains"), [true, false, false, false, true]],
  [against("ST_Covers"), [true, true, false, false, true]],
  [against("ST_Within"), [false, false, false, false, true]],
  [`array(ST_CoveredBy(ST_Point(0, 1), ${BOX}), ST_CoveredBy(${BOX}, ST_Point(0, 1)))`, [true, false]],
  [against("ST_Touches"), [false, true, false, false, false]],
  [against("ST_Overlaps"), [false, false, true, false, false]],
  [against("ST_Crosses"), [false, false, false, true, false]],
  [against("ST_Equals"), [false, false, false, false, true]],
  [`array(ST_OrderingEquals(${PATH}, ${TRACK}), ST_OrderingEquals(${PATH}, ST_Reverse(${PATH})))`, [true, false]],
  [
    `array(ST_DWithin(${BOX}, ST_Point(9, 8), 5), ST_DWithin(${BOX}, ST_Point(9, 8), 4.9), ST_DWithin(${BOX}, {POINT EMPTY}, 9))`,
    [true, false, false],
  ],
  [
    "array(ST_DWithin(ST_Point(0, 0), ST_Point(1, 0), 111320, true), ST_DWithin(ST_Point(0, 0), ST_Point(1, 0), 111319, true))",
    [true, false],
  ],
  [`ST_Relate(${BOX}, ST_Point(0, 1))`, "FF20F1FF2"],
  [`ST_Relate(${BOX}, ${SHIFTED_BOX}, 'T*T***T**')`, true],
  ["ST_RelateMatch('FF20F1FF2', 'T********')", false],
];

export const measures: Case[] = [
  [
    `array(ST_Area(${FRAME}), ST_Length(${PATH}), ST_Length2D(${BOX}), ST_Perimeter(${FRAME}), ST_Perimeter2D(${PATH}))`,
    [96, 20, 0, 48, 0],
  ],
  [`ST_Perimeter(${BOX}, true, false)`, /SRID 4326/],
  [`array(ST_Distance(${FRAME}, ST_Point(5, 5.5)), ST_Distance(${BOX}, {POINT EMPTY}))`, [0.5, null]],
  ["ST_3DDistance({LINESTRING Z (0 0 0, 4 4 0)}, {LINESTRING Z (0 4 3, 4 0 3)})", 3],
  [`ST_3DDistance(ST_Force3D(${BOX}), ST_PointZ(1, 1, -2))`, 2],
  [`ST_3DDistance(ST_Force3D(${BOX}), {LINESTRING Z (1 1 -2, 2 2 2)})`, 0],
  [`ST_MaxDistance(${BOX}, ST_Point(12, 5))`, 13],
  [`ST_LongestLine(${BOX}, ST_Point(12, 5))`, "LINESTRING (0 0, 12 5)"],
  [`ST_ClosestPoint(${BOX}, ST_Point(12, 3))`, "POINT (6 3)"],
  ["ST_FrechetDistance({LINESTRING (0 0, 4 0)}, {LINESTRING (4 3, 0 3)})", 5],
  ["ST_HausdorffDistance({LINESTRING (0 0, 4 0)}, {LINESTRING (4 3, 0 3)})", 3],
  ["ST_Degrees(ST_Azimuth(ST_Point(0, 0), ST_Point(-1, 1)))", 315],
  ["degrees(ST_Angle(ST_Point(0, 1), ST_Point(0, 0), ST_Point(1, 0)))", 90],
  [`ST_MinimumClearance(${DENTED})`, 5],
  ["ST_Normalize(ST_MinimumClearanceLine({LINESTRING (0 0, 8 0, 3 1)}))", "LINESTRING (3 0, 3 1)"],
];

export const globe: Case[] = [
  // A degree of the equator, a quarter meridian and an eighth of the surface, as published for WGS 84.
  ["round(ST_DistanceSpheroid(ST_Point(179.5, 0), ST_Point(-179.5, 0)), 2)", 111319.49],
  ["round(ST_LengthSpheroid({LINESTRING (120 0, 120 -90)}), 2)", 10001965.73],
  ["round(ST_AreaSpheroid({POLYGON ((100 0, -170 0, 100 90, 100 0))}) * 8 / 1e6)", 510065622],
  ["round(ST_Perimeter({POLYGON ((100 0, -170 0, 100 90, 100 0))}, true))", 30022686],
  ["round(ST_DistanceSphere(ST_Point(150, -60), ST_Point(-30, -60)))", Math.round((6371008 * Math.PI) / 3)],
  [`ST_DistanceSphere(${BOX}, ST_Point(3, 90), 180 / pi())`, 88],
  [`ST_DistanceSphere(${BOX}, {POINT EMPTY})`, null],
];

export const coordinateSystems: Case[] = [
  [`array(ST_SRID(${BOX}), ST_SRID(ST_SetSRID(${BOX}, 2154)), ST_SRID(NULL))`, [0, 2154, null]],
  ["round(ST_Length(ST_Transform(ST_GeomFromWKT('LINESTRING (179 0, 181 0)'), 'EPSG:4326', 'EPSG:3857')))", 222639],
  ["round(ST_X(ST_Transform(ST_Point(2.1e7, 10), 'EPSG:3857', 'EPSG:4326')), 3)", 188.646],
  ["ST_Transform(ST_Point(180, 0), 'EPSG:4326', 'EPSG:3857')", "SRID=3857;POINT (20037508.342789 0)"],
  ["ST_Transform(ST_PointZM(9, 0, 5, 6, 4326), 'epsg:32632')", "SRID=32632;POINT ZM(500000 0 5 6)"],
  [
    "ST_Transform(ST_Point(0, 0), '+proj=utm +zone=32 +datum=WGS84 +x_0=0', 'nonsense')",
    /Unknown coordinate system "nonsense"/,
  ],
  ["ST_Transform(ST_Point(9, 0), 'EPSG:3857')", /has no SRID/],
  ["ST_Transform(ST_Point(52, 113), 'EPSG:4326', 'EPSG:3857')", /ST_FlipCoordinates/],
  ["ST_Transform(ST_Point(0, -90), 'EPSG:4326', 'EPSG:3857')", /out of range/],
  // NAD27's grids are missing here. The shift in Kansas is some 30 metres to the west.
  ["round(ST_X(ST_Transform(ST_Point(-98, 39), 'EPSG:4267', 'EPSG:4326')), 3)", -98],
  [
    "array(ST_BestSRID(ST_Buffer(ST_Point(-70.6, -33.4), 1)), ST_BestSRID(ST_Point(0, 80)), ST_BestSRID({LINESTRING (0 0, 40 0)}))",
    [32719, 3574, 3395],
  ],
  ["ST_ShiftLongitude({LINESTRING (-170 1, 200 2, 10 3)})", "LINESTRING (190 1, -160 2, 10 3)"],
];

export const grids: Case[] = [
  ["ST_GeoHash(ST_Point(-5.6, 42.6), 5)", "ezs42"],
  ["ST_GeomFromGeoHash('ezs42', 1)", "POLYGON ((-45 0, -45 45, 0 45, 0 0, -45 0))"],
  ["array(ST_PointFromGeoHash('e'), ST_PointFromGeoHash('a'))", ["POINT (-22.5 22.5)", null]],
  ["ST_H3CellIDs(ST_Point(-122.0553238, 37.3615593), 7, false)", [0x87283472bffffffn]],
  [`ST_Area(ST_Difference(${DENTED}, ST_Union(ST_H3ToGeom(ST_H3CellIDs(${DENTED}, 3, true)))))`, 0],
  [`ST_H3CellIDs(${DENTED}, 15, true)`, /lower level/],
  [
    `array(size(ST_H3KRing(${0x87283472bffffffn}, 2, false)), size(ST_H3KRing(${0x87283472bffffffn}, 2, true)))`,
    [19, 12],
  ],
  [`ST_H3CellDistance(${0x87283472bffffffn}, ST_H3KRing(${0x87283472bffffffn}, 3, true)[0])`, 3n],
  ["ST_H3CellDistance(5, 6)", /not the id of an H3 cell/],
  ["ST_S2CellIDs({LINESTRING (0 0, -90 0)}, 0)", [1n << 60n, -(7n << 60n)]],
  ["size(ST_S2CellIDs(ST_Buffer(ST_Point(0, 0), 1), 4))", 4],
  [`ST_S2ToGeom(array(${3n << 60n}))`, ["POLYGON ((45 -45, 135 -45, 135 45, 45 45, 45 -45))"]],
];
