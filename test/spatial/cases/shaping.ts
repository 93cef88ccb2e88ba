import { BOX, type Case, CROSSED, DENTED, FRAME, MIXED, PATH, SHIFTED_BOX, TRACK } from "../support.js";

export const overlays: Case[] = [
  [`ST_Normalize(ST_Intersection(${BOX}, ${SHIFTED_BOX}))`, "POLYGON ((3 2, 3 4, 6 4, 6 2, 3 2))"],
  [`ST_Intersection(${PATH}, ST_Point(9, 0))`, "POLYGON EMPTY"],
  [`ST_Difference(${PATH}, ${BOX})`, "LINESTRING (3 4, 6 8, 16 8)"],
  [`array(ST_Area(ST_SymDifference(${BOX}, ${SHIFTED_BOX})), ST_Area(ST_Union(${BOX}, ${SHIFTED_BOX})))`, [36, 42]],
  [`ST_Area(ST_Union(array(${BOX}, ${SHIFTED_BOX}, ${MIXED})))`, 42],
  [`ST_Union(${BOX}, ${MIXED})`, /ST_CollectionExtract/],
  [`ST_Area(ST_UnaryUnion(ST_Collect(${BOX}, ${SHIFTED_BOX})))`, 42],
  [`ST_Split(${PATH}, {MULTIPOINT (3 4, 6 8, 1 1)})`, "MULTILINESTRING ((0 0, 3 4), (3 4, 6 8), (6 8, 16 8))"],
  [`array_sort(transform(ST_Dump(ST_Split(${FRAME}, {LINESTRING (5 -1, 5 11)})), part -> ST_Area(part)))`, [48, 48]],
  [`ST_Area(ST_Collect(ST_SubDivide(${FRAME}, 6)))`, 96],
  [`forall(ST_SubDivide(ST_Buffer(${PATH}, 1), 8), part -> ST_NPoints(part) <= 8)`, true],
  [`(SELECT sum(ST_Area(geom)) FROM (SELECT ST_SubDivideExplode(${DENTED}, 5)))`, 55],
  ["ST_LineMerge({MULTILINESTRING ((0 0, 1 1), (1 1, 2 0))})", "LINESTRING (0 0, 1 1, 2 0)"],
  [`ST_Area(ST_Polygonize(ST_Boundary(${FRAME})))`, 100],
  [`array(ST_Area(ST_BuildArea(ST_Boundary(${FRAME}))), ST_Area(ST_BuildArea(${PATH})))`, [96, null]],
];

export const hulls: Case[] = [
  ["ST_Normalize(ST_Buffer(ST_Point(0, 0), 2, false, 'quad_segs=1'))", "POLYGON ((-2 0, 0 2, 2 0, 0 -2, -2 0))"],
  [`ST_Area(ST_Buffer(${BOX}, 1, false, 'join=mitre'))`, 48],
  [
    "ST_Normalize(ST_Buffer({LINESTRING (0 0, 5 0)}, 2, false, 'side=right'))",
    "POLYGON ((0 -2, 0 0, 5 0, 5 -2, 0 -2))",
  ],
  ["round(ST_AreaSpheroid(ST_Buffer(ST_Point(15, 65), 1000, true, 'quad_segs=64')) / 1e6, 2)", 3.14],
  ["ST_SRID(ST_Buffer(ST_Point(15, 65), 1000, true))", 4326],
  [`ST_Buffer(${BOX}, 1, false, 'endcap=pointy')`, /endcap must be one of round, flat, square/],
  [
    `array(ST_Envelope(${TRACK}), ST_Envelope({MULTIPOINT (1 1, 1 5)}))`,
    ["POLYGON ((0 0, 0 8, 16 8, 16 0, 0 0))", "LINESTRING (1 1, 1 5)"],
  ],
  ["ST_Expand(ST_Point(0, 0), 1, 2)", "POLYGON ((-1 -2, -1 2, 1 2, 1 -2, -1 -2))"],
  [`ST_BoundingDiagonal(${TRACK})`, "LINESTRING Z(0 0 1, 16 8 3)"],
  [`ST_Area(ST_OrientedEnvelope(ST_Rotate(${BOX}, 0.5)))`, 24],
  [`ST_Area(ST_ConvexHull(${DENTED}))`, 60],
  [
    `array(ST_Area(ST_ConcaveHull(${DENTED}, 1)), ST_Area(ST_ConcaveHull({MULTIPOINT (0 0, 5 0, 10 0, 10 6, 5 5, 0 6)}, 0.9)))`,
    [60, 55],
  ],
  ["ST_Area(ST_MinimumBoundingCircle({LINESTRING (0 0, 6 8)}, 1))", 50],
  ["ST_MinimumBoundingRadius({LINESTRING (0 0, 6 8, 3 3)})", { center: "POINT (3 4)", radius: 5 }],
  ["round(ST_MaximumInscribedCircle({POLYGON ((0 0, 4 0, 0 3, 0 0))}).radius, 1)", 1],
  ["round(ST_MaximumInscribedCircle({MULTIPOINT (0 0, 6 0, 6 8, 0 8)}).radius, 1)", 5],
  [`array(ST_Centroid(${BOX}), ST_Centroid({POLYGON ((0 0, 2 2, 4 4, 0 0))}))`, ["POINT (3 2)", "POINT (2 2)"]],
  [`ST_Contains(${FRAME}, ST_PointOnSurface(${FRAME}))`, true],
  [
    `array(ST_Intersects(${FRAME}, ST_LabelPoint(${FRAME})), ST_Equals(ST_LabelPoint(${BOX}), ST_Point(3, 2)))`,
    [true, true],
  ],
  ["ST_GeometricMedian({MULTIPOINT (0 0, 4 0, 2 -1, 2 9)}, 1e-10)", "POINT (2 0)"],
];

export const simplifying: Case[] = [
  ["ST_Simplify({LINESTRING (0 0, 5 0.4, 10 0, 10 5)}, 0.5)", "LINESTRING (0 0, 10 0, 10 5)"],
  [`array(ST_NRings(ST_Simplify(${FRAME}, 3)), ST_NRings(ST_SimplifyPreserveTopology(${FRAME}, 3)))`, [1, 2]],
  ["ST_SimplifyVW({LINESTRING (0 0, 5 0.4, 10 0, 10 5)}, 2.1)", "LINESTRING (0 0, 10 0, 10 5)"],
  ["ST_SimplifyVW(ST_Point(1, 1), 2)", "POINT (1 1)"],
  [`ST_Area(ST_SimplifyPolygonHull(${DENTED}, 0.5))`, 60],
  [`ST_Covers(${DENTED}, ST_SimplifyPolygonHull(${DENTED}, 0.5, false))`, true],
  ["ST_ReducePrecision({LINESTRING (0.14 -0.25, 1.05 7.777)}, 1)", "LINESTRING (0.1 -0.2, 1.1 7.8)"],
  [`ST_Normalize(ST_MakeValid(${CROSSED}))`, "MULTIPOLYGON (((0 0, 0 2, 1 1, 0 0)), ((1 1, 2 2, 2 0, 1 1)))"],
  [`ST_Area(ST_MakeValid(ST_Collect(${BOX}, ${SHIFTED_BOX})))`, 42],
  [
    "array(ST_MakeValid({LINESTRING (1 1, 1 1)}), ST_MakeValid({LINESTRING (1 1, 1 1)}, true))",
    ["LINESTRING EMPTY", "POINT (1 1)"],
  ],
];

export const tessellating: Case[] = [
  [
    `array(ST_NumGeometries(ST_DelaunayTriangles(${DENTED})), ST_NumGeometries(ST_DelaunayTriangles(${DENTED}, 0, 1)))`,
    [4, 8],
  ],
  ["transform(ST_Dump(ST_VoronoiPolygons({MULTIPOINT (0 0, 2 0)})), cell -> ST_Area(cell))", [12, 12]],
  [`array(ST_NumGeometries(ST_TriangulatePolygon(${FRAME})), ST_Area(ST_TriangulatePolygon(${FRAME})))`, [8, 96]],
  [`ST_NumGeometries(ST_Intersection(${FRAME}, ST_GeneratePoints(${FRAME}, 200)))`, 200],
  [`ST_Equals(ST_GeneratePoints(${BOX}, 5, 9), ST_GeneratePoints(${BOX}, 5, 9))`, true],
  ["ST_GeneratePoints({POLYGON EMPTY}, 5)", "MULTIPOINT EMPTY"],
  [`ST_Length(ST_StraightSkeleton(${BOX}))`, 13.313708],
  [`ST_Normalize(ST_ApproximateMedialAxis(${BOX}))`, "MULTILINESTRING ((2 2, 4 2))"],
  [`ST_Length(ST_ApproximateMedialAxis(${FRAME}))`, 24],
  [`ST_HausdorffDistance(ST_ApproximateMedialAxis(ST_Buffer(${PATH}, 1, false, 'quad_segs=60')), ${PATH}) < 0.2`, true],
  // The last point is all but in line with the first two, so its triangle is a sliver along the hull.
  ["ST_NumGeometries(ST_DelaunayTriangles({MULTIPOINT (0 0, 10 0, 5 9, 5 0.001)}))", 3],
];

export const editing: Case[] = [
  [`ST_AddPoint(${PATH}, ST_Point(1, 5), 1)`, "LINESTRING (0 0, 1 5, 6 8, 16 8)"],
  [`array(ST_RemovePoint(${PATH}), ST_RemovePoint(${PATH}, 3))`, ["LINESTRING (0 0, 6 8)", null]],
  [`ST_SetPoint(${PATH}, -1, ST_Point(1, 5))`, "LINESTRING (0 0, 6 8, 1 5)"],
  ["ST_RemoveRepeatedPoints({LINESTRING (0 0, 0 0, 0.5 0, 5 0, 5.5 0)}, 1)", "LINESTRING (0 0, 5.5 0)"],
  ["ST_Segmentize({LINESTRING M (0 0 0, 9 0 30)}, 4)", "LINESTRING M(0 0 0, 3 0 10, 6 0 20, 9 0 30)"],
  [`ST_Segmentize(${PATH}, 1e-9)`, /more than 10,000,000 vertices/],
  [`ST_Snap(${PATH}, ST_Point(6, 8.2), 0.5)`, "LINESTRING (0 0, 6 8.2, 16 8)"],
  [`ST_Reverse(${TRACK})`, "LINESTRING ZM(16 8 2 600, 6 8 3 200, 0 0 1 100)"],
  [`ST_FlipCoordinates(${TRACK})`, "LINESTRING ZM(0 0 1 100, 8 6 3 200, 8 16 2 600)"],
  [`ST_ForcePolygonCW(${FRAME})`, "POLYGON ((0 0, 0 10, 10 10, 10 0, 0 0), (4 4, 6 4, 6 6, 4 6, 4 4))"],
  [`ST_ForceRHR(${BOX})`, "POLYGON ((0 0, 0 4, 6 4, 6 0, 0 0))"],
  [`ST_ForcePolygonCCW(${BOX})`, "POLYGON ((0 0, 6 0, 6 4, 0 4, 0 0))"],
  ["array(ST_Force2D({POINT ZM (1 2 3 4)}), ST_Force_2D({POINT M (1 2 4)}))", ["POINT (1 2)", "POINT (1 2)"]],
  ["array(ST_Force3D({POINT M (1 2 4)}), ST_Force3DZ({POINT Z (1 2 3)}, 9))", ["POINT Z(1 2 0)", "POINT Z(1 2 3)"]],
  [
    "array(ST_Force3DM({POINT ZM (1 2 3 4)}), ST_Force4D({POINT M (1 2 4)}, 8, 9))",
    ["POINT M(1 2 4)", "POINT ZM(1 2 8 4)"],
  ],
];

export const moving: Case[] = [
  ["ST_Affine(ST_Point(1, 10), 1, 2, 3, 4, 100, 200)", "POINT (121 243)"],
  ["ST_Affine(ST_PointZ(1, 10, 100), 1, 2, 3, 4, 5, 6, 7, 8, 9, 0.1, 0.2, 0.3)", "POINT Z(321.1 654.2 987.3)"],
  [
    "array(ST_Translate(ST_Point(1, 2), 10, 20, 30), ST_Translate({POINT ZM (1 2 3 4)}, 10, 20, 30))",
    ["POINT (11 22)", "POINT ZM(11 22 33 4)"],
  ],
  [
    "array(ST_Scale(ST_Point(2, 3), 10, -1), ST_ScaleGeom(ST_Point(2, 3), ST_Point(10, -1), ST_Point(1, 1)))",
    ["POINT (20 -3)", "POINT (11 -1)"],
  ],
  [
    "array(ST_Rotate(ST_Point(2, 1), pi() / 2), ST_Rotate(ST_Point(2, 1), pi(), 3, 3), ST_Rotate(ST_Point(2, 1), pi(), ST_Point(3, 3)))",
    ["POINT (-1 2)", "POINT (4 5)", "POINT (4 5)"],
  ],
  [
    "array(ST_RotateX(ST_PointZ(1, 2, 3), pi() / 2), ST_RotateY(ST_PointZ(1, 2, 3), pi() / 2))",
    ["POINT Z(1 -3 2)", "POINT Z(3 2 -1)"],
  ],
  ["ST_Project(ST_PointZ(1, 2, 3), 5, pi() / 2)", "POINT Z(6 2 3)"],
];

export const linearReferencing: Case[] = [
  [
    `array(ST_LineInterpolatePoint(${PATH}, 0.25), ST_LineInterpolatePoint(${PATH}, -0.25))`,
    ["POINT (3 4)", "POINT (11 8)"],
  ],
  [`ST_LineLocatePoint(${PATH}, ST_Point(11, 20))`, 0.75],
  [`ST_LineSubstring(${PATH}, 0.25, 0.75)`, "LINESTRING (3 4, 6 8, 11 8)"],
  [`ST_LineSubstring(${BOX}, 0, 1)`, /LineString or MultiLineString, but got a Polygon/],
  [
    "ST_AddMeasure({MULTILINESTRING ((0 0, 1 0, 4 0), (9 9, 9 15))}, 0, 100)",
    "MULTILINESTRING M((0 0 0, 1 0 10, 4 0 40), (9 9 40, 9 15 100))",
  ],
  [`ST_InterpolatePoint(${TRACK}, ST_Point(11, 20))`, 400],
  [`ST_LocateAlong(${TRACK}, 400, 2)`, "MULTIPOINT ZM((11 10 2.5 400))"],
];

const over = (call: string, ...shapes: string[]) => `(SELECT ${call} FROM (SELECT explode(array(${shapes})) AS g))`;

export const aggregating: Case[] = [
  [
    over("ST_Envelope_Aggr(ST_SetSRID(g, 4326))", BOX, SHIFTED_BOX, "NULL", "{POINT EMPTY}"),
    "POLYGON ((0 0, 0 6, 9 6, 9 0, 0 0))",
  ],
  [over("ST_Envelope_Agg(g) FILTER (WHERE false)", BOX), null],
  [over("ST_Area(ST_Union_Aggr(g))", BOX, SHIFTED_BOX, "NULL"), 42],
  [over("ST_Union_Agg(g) FILTER (WHERE false)", BOX), null],
  [over("ST_Area(ST_Intersection_Aggr(g))", BOX, SHIFTED_BOX, "NULL"), 6],
  [over("ST_IsEmpty(ST_Intersection_Agg(g))", BOX, "ST_Point(9, 9)"), true],
  [
    over("ST_Collect_Agg(ST_SetSRID(g, 4326))", "ST_Point(1, 1)", "NULL", "ST_Point(2, 2)"),
    "SRID=4326;MULTIPOINT ((1 1), (2 2))",
  ],
];
