"""Writes sample files with GeoPandas, or reads files and prints what it finds as JSON."""

import datetime
import json
import sqlite3
import struct
import sys
from pathlib import Path

import geopandas
import pyarrow.feather
import pyarrow.ipc
import shapely

SHAPES = ["POLYGON ((0 0, 0 9, 9 9, 0 0), (1 3, 2 4, 1 4, 1 3))", "POLYGON ((20 20, 20 21, 21 21, 20 20))"]


def write(folder):
    columns = {"name": ["Ålesund", "東京"], "size": [1.5, None], "count": [1, 2**40]}
    frame = geopandas.GeoDataFrame(columns, geometry=shapely.from_wkt(SHAPES), crs=27700)
    for name in ["a.shp", "a.gpkg", "a.geojson", "a.fgb", "a.shp.zip"]:
        frame.to_file(folder / name)
    frame.set_geometry(frame.force_3d(5)).to_file(folder / "z.fgb", SPATIAL_INDEX="NO")
    frame.to_parquet(folder / "wkb.parquet", write_covering_bbox=True)
    frame.to_parquet(folder / "native.parquet", geometry_encoding="geoarrow")
    frame.to_csv(folder / "a.csv", index=False)
    frame.to_wkt().assign(day=datetime.date(2024, 2, 29)).to_excel(folder / "a.xlsx", index=False, startrow=2)
    for name, options in [("wkb", {}), ("native", {"geometry_encoding": "geoarrow", "interleaved": False})]:
        pyarrow.feather.write_feather(pyarrow.table(frame.to_arrow(**options)), folder / f"{name}.arrow", compression="uncompressed")

    frame.to_file(folder / "curved.gpkg", layer="arcs", SPATIAL_INDEX="NO")
    arc = b"GP\0\1" + struct.pack("<iBII6d", 27700, 1, 8, 3, -1, 0, 0, 1, 1, 0)
    with sqlite3.connect(folder / "curved.gpkg") as database:
        database.execute("UPDATE arcs SET geom = ? WHERE fid = 1", [arc])


def read(path):
    if path.suffix == ".arrows":
        frame = geopandas.GeoDataFrame.from_arrow(pyarrow.ipc.open_stream(path).read_all())
    else:
        frame = geopandas.read_parquet(path) if path.suffix == ".parquet" else geopandas.read_file(path)
    rows = [[row["name"], row["size"] if row["size"] == row["size"] else None, row["count"], shapely.normalize(row.geometry).wkt] for _, row in frame.iterrows()]
    return {"epsg": frame.crs and frame.crs.to_epsg(), "columns": sorted(frame.columns), "rows": rows}


if sys.argv[1] == "write":
    write(Path(sys.argv[2]))
else:
    print(json.dumps([read(Path(path)) for path in sys.argv[2:]]))
