#!/usr/bin/python3
"""Writes data sets that scikit-learn bundles to a folder, and prints its own fits of them as JSON.

    scikit.py FOLDER

Every fourth row is a test row. The fits are those of --scale standard --intercept --l2 1e-2.
"""

import json
import sys
from pathlib import Path

import numpy as np
from sklearn import datasets
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.preprocessing import StandardScaler

L2 = 1e-2


def fit(folder: Path, name: str) -> dict[str, object]:
    a, b = getattr(datasets, "load_" + name)(return_X_y=True)
    test = np.arange(len(b)) % 4 == 0
    train = ~test
    for part, rows in ("train", train), ("test", test):
        np.savetxt(folder / f"{name}-{part}.csv", np.c_[a, b][rows], fmt="%.17g", delimiter=",")
    a = np.c_[StandardScaler().fit(a[train]).transform(a), np.ones(len(b))]
    model = LogisticRegression(C=1 / (L2 * train.sum()), fit_intercept=False, solver="newton-cg", tol=1e-11)
    model.fit(a[train], b[train])
    return {
        "Objective": "softmax" if len(model.classes_) > 2 else "logistic",
        "Optimum": log_loss(b[train], model.predict_proba(a[train])) + L2 / 2 * (model.coef_**2).sum(),
        "TestLoss": log_loss(b[test], model.predict_proba(a[test])),
        "TestAccuracy": model.score(a[test], b[test]),
        "Predictions": model.predict(a[test]).tolist(),
    }


if __name__ == "__main__":
    print(json.dumps({name: fit(Path(sys.argv[1]), name) for name in ("iris", "wine", "digits", "breast_cancer")}))
