"""The peers' side of bench/maps.ts. Both start from the Parquet file, after a small run to load and compile."""
import json
import statistics
import sys
import time

import pyarrow.parquet as pq

task, path, runs = sys.argv[1:]
RUNS = int(runs)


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
    times = []
    for _ in range(RUNS):
        started = time.process_time()
        table = pq.read_table(path)
        # Making a widget serialises its state for the comm.
        widgets = show(table)
        times.append(time.process_time() - started)
    return {"rows": len(table), "CPU s": min(times), "MB sent, with the bundle": sum(map(size, widgets)) / 1e6}


def tiles():
    import datashader as ds

    def draw(frame, width, height, **ranges):
        counts = ds.Canvas(width, height, **ranges).points(frame, "x", "y")
        ds.tf.shade(counts, how="eq_hist").to_bytesio()
        return int(counts.sum())

    def timed(work):
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    def zoomed(row):
        x, y = frame["x"][row], frame["y"][row]
        return timed(lambda: draw(frame, 256, 256, x_range=(x - 0.35, x + 0.35), y_range=(y - 0.35, y + 0.35)))

    def read():
        return pq.read_table(path, columns=["x", "y"], memory_map=True).to_pandas()

    draw(next(pq.ParquetFile(path).iter_batches(1000, columns=["x", "y"])).to_pandas(), 900, 500)
    from_file = min(timed(lambda: draw(read(), 900, 500)) for _ in range(RUNS))
    frame = read()
    zoomed(0)
    return {
        "rows": draw(frame, 900, 500),
        "first picture, s": from_file,
        "the same, with the peer's points in memory": min(timed(lambda: draw(frame, 900, 500)) for _ in range(RUNS)),
        "zoomed view, s": statistics.median(map(zoomed, range(1, 6))),
    }


figures = send() if task == "send" else tiles()
if sys.platform != "win32":
    import resource

    figures["peak MB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)
print(json.dumps(figures))
