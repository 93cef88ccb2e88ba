"""The peers' side of bench/maps.ts. Both start from the Parquet file, after a small run to load and compile."""
import json
import statistics
import sys
import time

import pyarrow.parquet as pq

task, path = sys.argv[1:]


def send():
    import lonboard
    import numpy as np
    import pyarrow as pa
    from ipywidgets.widgets.widget import _remove_buffers

    def show(table):
        coordinates = np.column_stack([table["x"], table["y"]]).ravel()
        points = pa.FixedSizeListArray.from_arrays(pa.array(coordinates), 2)
        field = pa.field("geometry", points.type, metadata={"ARROW:extension:name": "geoarrow.point"})
        layer = lonboard.ScatterplotLayer(table.select(["v"]).append_column(field, points))
        return layer, lonboard.Map(layer)

    def size(widget):
        state, _, buffers = _remove_buffers(widget.get_state())
        return len(json.dumps(state, default=str)) + sum(len(buffer) for buffer in buffers)

    show(pq.read_table(path).slice(0, 1000))
    started = time.process_time()
    table = pq.read_table(path)
    # Making a widget serialises its state for the comm.
    widgets = show(table)
    cpu = time.process_time() - started
    return {"rows": len(table), "CPU s": cpu, "MB sent, with the bundle": sum(map(size, widgets)) / 1e6}


def tiles():
    import datashader as ds

    def draw(frame, width, height, **ranges):
        counts = ds.Canvas(width, height, **ranges).points(frame, "x", "y")
        ds.tf.shade(counts, how="eq_hist").to_bytesio()
        return int(counts.sum())

    def zoomed(longitude):
        started = time.perf_counter()
        draw(frame, 256, 256, x_range=(longitude, longitude + 0.7), y_range=(47.8, 48.27))
        return time.perf_counter() - started

    draw(next(pq.ParquetFile(path).iter_batches(1000, columns=["x", "y"])).to_pandas(), 900, 500)
    started = time.perf_counter()
    frame = pq.read_table(path, columns=["x", "y"]).to_pandas()
    rows = draw(frame, 900, 500)
    first = time.perf_counter() - started
    zoomed(5.0)
    return {"rows": rows, "first picture, s": first, "zoomed view, s": statistics.median(map(zoomed, [8.0, 10.0, 12.0]))}


figures = send() if task == "send" else tiles()
if sys.platform != "win32":
    import resource

    figures["peak MB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)
print(json.dumps(figures))
