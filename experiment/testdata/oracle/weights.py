#!/usr/bin/env python3
"""Writes two mixing matrices, and the reference's figures for them and for the other --weights."""
import itertools
import json
import sys

import numpy as np

sys.path.insert(0, "../../../bench")
import reference  # noqa: E402

N = 8


class Fixed(reference.Network):
    def __init__(self, w: reference.Matrix) -> None:
        self.n, self.cycle, self.static, self.rounds = N, [w], True, 0


def figures(w: reference.Matrix) -> dict[str, object]:
    net, p = Fixed(w), reference.Problem("small.txt", "logistic", 1e-2, "none", N)
    tau, lam = net.window()
    rows = list(itertools.islice(reference.daccgd(p, net, np.zeros((N, p.d)), 2), 9, 60, 10))
    eigenvalues = np.linalg.eigvalsh((w + w.T) / 2)
    return {
        "Tau": tau, "Lambda": lam, "Least": eigenvalues[0], "Second": eigenvalues[-2], "Sigma": np.linalg.norm(w - 1 / N, 2),
        "Objective": [p.value(x.mean(0)) for x in rows], "Consensus": [((x - x.mean(0)) ** 2).sum() for x in rows],
    }


def main() -> None:
    draw = np.random.default_rng(3)
    asymmetric = sum(share * np.eye(N)[draw.permutation(N)] for share in draw.dirichlet(3 * np.ones(3)))
    symmetric = (asymmetric + asymmetric.T) / 2
    np.savetxt("symmetric.txt", symmetric, "%.17g")
    np.savetxt("asymmetric.txt", asymmetric, "%.17g")
    links = (symmetric > 0) & ~np.eye(N, dtype=bool)
    laplacian = np.diag(links.sum(1)) - links
    print(json.dumps({
        "symmetric.txt weights=file": figures(symmetric),
        "asymmetric.txt weights=file": figures(asymmetric),
        "symmetric.txt weights=lazy": figures((np.eye(N) + reference.metropolis(N, np.argwhere(links))) / 2),
        "symmetric.txt weights=max-degree": figures(np.eye(N) - laplacian / (1 + links.sum(1).max())),
    }, indent=1))


if __name__ == "__main__":
    main()
