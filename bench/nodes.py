#!/usr/bin/python3
"""The nodes' own gap and distance on the reference's iterates: nodes.py DATA CONTACTS"""

import itertools
import sys

import numpy as np
from reference import METHODS, Network, Problem

net = Network(sys.argv[2])
p = Problem(sys.argv[1], "logistic", 1e-2, "none", net.n)
print("method,iteration,rounds,node_gap,distance")
runs: list[tuple[str, dict[str, float]]] = [("daccgd", {"rounds": 5}), ("extra", {"step": 0.05})]
for name, settings in runs:
    net.rounds, zero = 0, np.zeros((p.n, p.d))
    iterates = itertools.chain([zero], METHODS[name](p, net, zero, **settings))
    for k, x in itertools.islice(enumerate(iterates), 0, 41, 10):
        gap = sum(p.value(own) - p.f_star for own in x) / p.n
        print(f"{name},{k},{net.rounds},{float(gap)!r},{float(((x - p.x_star) ** 2).sum() / p.n)!r}")
