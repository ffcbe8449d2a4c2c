"""Prints the seconds that NumPy and SciPy take over one workload's arithmetic, in the working folder.

It is written as an expert would: one eigendecomposition serves every surface and every rho.
"""
import sys
import time

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

SAMPLE = 30_000


def choose_rho(eigenvalues, coordinates, rest_squares, rest_freedom):
    def score(log_rho):
        share = 1 / (1 + eigenvalues / 10**log_rho)
        return (rest_squares + np.sum((share * coordinates) ** 2)) / (rest_freedom + share.sum()) ** 2

    start = min(np.arange(-7, 6, 0.25), key=score)
    return 10 ** optimize.minimize_scalar(score, bounds=(start - 0.25, start + 0.25), method="bounded").x


def without_span(matrix, terms):
    """The matrix in the complement of the terms' span, and the reflectors that take it there."""
    reflectors = linalg.qr(terms, mode="raw")[0]
    apply = lambda side, trans, c: linalg.lapack.dormqr(side, trans, *reflectors, c, 64 * len(c))[0]
    return apply("R", "N", apply("L", "T", matrix))[terms.shape[1]:, terms.shape[1]:], apply


def exact_fit(table):
    x, y = (table[:, :2] - table[:, :2].mean(axis=0)).T
    squared = cdist(table[:, :2], table[:, :2], "sqeuclidean")
    radial = squared**2 * np.log(np.maximum(squared, 1e-300)) / (-256 * np.pi)
    reduced, apply = without_span(radial, np.column_stack([x**0, x, y, x * x, x * y, y * y, table[:, 2]]))
    eigenvalues, vectors = linalg.eigh(reduced, driver="evd")
    choose_rho(eigenvalues.clip(0), vectors.T @ apply("L", "T", table[:, 3:4])[7:, 0], 0, 0)


class KnotFit:
    def __init__(self, table):
        sites, values = table[:, :3] / [1, 1, 1000], table[:, 3:]
        self.knots = sites[:2000]
        radial = cdist(sites, self.knots) / (-8 * np.pi)
        terms = np.insert(sites, 0, 1, axis=1)
        q, self.r = linalg.qr(terms, mode="economic")
        overlap = q.T @ radial
        penalty, apply = without_span(radial[:2000], terms[:2000])
        gram = without_span(radial.T @ radial - overlap.T @ overlap, terms[:2000])[0]
        eigenvalues, vectors = linalg.eigh(gram, penalty)
        self.features = apply("L", "N", np.vstack([np.zeros((4, 1996)), vectors]))
        trend = q.T @ values
        rest = values - q @ trend
        sums = self.features.T @ (radial.T @ rest)
        coordinates = sums / np.sqrt(eigenvalues)[:, None]
        outside = (rest**2).sum(axis=0) - (coordinates**2).sum(axis=0)
        rho = [choose_rho(eigenvalues, g, o, len(sites) - 2000) for g, o in zip(coordinates.T, outside)]
        self.weights = 1 / np.add.outer(eigenvalues, rho)
        self.radial = self.features @ (sums * self.weights)
        self.linear = trend - overlap @ self.radial
        self.overlap = overlap @ self.features
        self.rho = np.array(rho)
        self.sites = sites

    def prepare_errors(self):
        terms, radial = np.insert(self.sites, 0, 1, axis=1), cdist(self.sites, self.knots) / (-8 * np.pi)
        # Weights at the knots that reproduce the terms, and what the variance between knots needs of them.
        self.drift = np.linalg.pinv(terms[:2000])
        self.drift_radial = self.drift @ radial[:2000]
        self.drift_features = self.drift_radial @ self.features
        self.noise = np.maximum(1 - self.between(terms, radial, radial @ self.features).mean() / self.rho, 0)

    def between(self, terms, radial, features):
        rest = features - terms @ self.drift_features
        linear = terms @ (self.drift_radial @ self.drift.T) - 2 * radial @ self.drift.T
        return (linear * terms).sum(axis=1) - (rest**2).sum(axis=1)

    def grid(self, cells, errors):
        # SciPy has its own BLAS threads, which would fight NumPy's if both were used in the loop.
        step, inverse = 2000 if errors else 250, np.linalg.inv(self.r)
        for first in range(0, len(cells), step):
            some = cells[first:first + step]
            terms = np.insert(some, 0, 1, axis=1) @ inverse
            distances = cdist(some, self.knots)
            yield distances @ (self.radial / (-8 * np.pi)) + terms @ self.linear
            if errors:
                radial = distances / (-8 * np.pi)
                raw = radial @ self.features
                features = raw - terms @ self.overlap
                between = self.between(np.insert(some, 0, 1, axis=1), radial, raw)[:, None] / self.rho
                yield np.sqrt(self.noise + between + (terms**2).sum(axis=1)[:, None] + features**2 @ self.weights)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main(workload, cell_count):
    table = np.loadtxt("fit.dat" if workload == "fit" else "knots.dat")
    if workload in ("fit", "knots"):
        return min(seconds(lambda: (exact_fit if workload == "fit" else KnotFit)(table)) for _ in range(2))
    model, cells = KnotFit(table), np.resize(table[:, :3] / [1, 1, 1000], (SAMPLE, 3))
    model.prepare_errors()
    return seconds(lambda: list(model.grid(cells, workload == "errors"))) * cell_count / SAMPLE


if __name__ == "__main__":
    print(main(sys.argv[1], int(sys.argv[2])))
