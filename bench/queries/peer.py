"""Times one query on a peer. Arguments: the peer, the tables as JSON, the SQL, the number of runs, DuckDB's extension."""

import json
import os
import sys
import threading
import time

# A peer this slow is not the faster one, so there is no need to wait for it.
PATIENCE_SECONDS = 20

peer, tables, sql, runs, extension = sys.argv[1:]
tables = json.loads(tables)

if peer == "duckdb":
    import duckdb

    db = duckdb.connect(config={"autoinstall_known_extensions": False})
    db.load_extension(extension)
    db.execute("SET geometry_always_xy = true; SET enable_progress_bar = false")
    for name, path in tables.items():
        db.read_parquet(path).create_view(name)

    def run():
        return db.execute(sql).fetchone()
else:
    import warnings

    warnings.filterwarnings("ignore", "Failed to configure GDAL")
    import sedonadb

    db = sedonadb.connect()
    for name, path in tables.items():
        db.read_parquet(path).to_view(name)

    def run():
        return db.sql(sql).to_arrow_table().to_pylist()[0].values()


def report(timing):
    peak = None
    if sys.platform != "win32":
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({**timing, "peakBytes": peak}), flush=True)
    os._exit(0)


timings = []
for _ in range(int(runs)):
    unfinished = {"answer": None, "seconds": PATIENCE_SECONDS, "cpuSeconds": PATIENCE_SECONDS}
    timer = threading.Timer(PATIENCE_SECONDS, report, [timings[0] if timings else unfinished])
    timer.daemon = True
    timer.start()
    started, cpu = time.perf_counter(), time.process_time()
    answer = [float(value) for value in run()]
    timings.append({"answer": answer, "seconds": time.perf_counter() - started, "cpuSeconds": time.process_time() - cpu})
    timer.cancel()
report(min(timings, key=lambda timing: timing["seconds"]))
