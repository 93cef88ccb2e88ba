"""Answers from scikit-learn and esda, for the points and values that arrive as JSON on stdin."""

import json
import sys
import warnings

import numpy as np
from esda import G_Local, Moran
from libpysal.weights import DistanceBand
from sklearn.cluster import DBSCAN
from sklearn.neighbors import LocalOutlierFactor

warnings.simplefilter("ignore")
given = json.load(sys.stdin)
points, values = np.array(given["points"]), np.array(given["values"])


def band(**options):
    return DistanceBand(points, given["threshold"], silence_warnings=True, **options)


def factors(places, **options):
    return (-LocalOutlierFactor(n_neighbors=given["k"], **options).fit(places).negative_outlier_factor_).tolist()


def hot_spots(weights, star):
    g = G_Local(values, weights, transform="B", star=star, permutations=0)
    return {"G": g.Gs.tolist(), "EG": g.EGs.tolist(), "VG": g.VGs.tolist(), "Z": g.Zs.tolist(), "P": g.p_norm.tolist()}


def moran(weights):
    result = Moran(values, weights, transformation="O", permutations=0)
    return {"i": result.I, "pNorm": result.p_norm, "zNorm": result.z_norm}


clustering = DBSCAN(eps=given["epsilon"], min_samples=given["minPts"]).fit(points)
shuffled = G_Local(values, band(), transform="B", permutations=given["permutations"], seed=1, n_jobs=1)
answers = {
    "clusters": clustering.labels_.tolist(),
    "cores": clustering.core_sample_indices_.tolist(),
    "lof": factors(points),
    "sphereLof": factors(np.radians(points[:, ::-1]), metric="haversine"),
    "gi": hot_spots(band(), False),
    "giStar": hot_spots(band(), True),
    "shuffledP": shuffled.p_sim.tolist(),
    "binaryMoran": moran(band()),
    "weightedMoran": moran(band(binary=False, alpha=-2.0)),
}
json.dump(answers, sys.stdout)
