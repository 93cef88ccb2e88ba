"""scikit-learn's side of the statistics benchmark: peer.py data|dbscan|lof FILE."""

import json
import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from sklearn.cluster import DBSCAN
from sklearn.neighbors import LocalOutlierFactor

ROWS = 1_000_000


def write_points(path):
    random = np.random.default_rng(1)
    centres = random.uniform([-170, -70], [170, 70], (200, 2))
    points = centres[random.integers(200, size=ROWS)] + random.normal(0, 2, (ROWS, 2))
    pq.write_table(pa.table({"x": points[:, 0], "y": points[:, 1]}), path, compression="none")


def peak_bytes():
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(work, path):
    start, start_cpu = time.perf_counter(), time.process_time()
    table = pq.read_table(path)
    points = np.column_stack([table["x"], table["y"]])
    if work == "dbscan":
        answer = DBSCAN(eps=0.1, min_samples=10).fit_predict(points).sum()
    else:
        answer = -LocalOutlierFactor(n_neighbors=20).fit(points).negative_outlier_factor_.sum()
    seconds, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    print(json.dumps({"answer": float(answer), "seconds": seconds, "cpuSeconds": cpu, "peakBytes": peak_bytes()}))


if sys.argv[1] == "data":
    write_points(sys.argv[2])
else:
    measure(*sys.argv[1:3])
