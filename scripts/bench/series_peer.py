"""Prints the seconds that NumPy and SciPy take over a workload of the daily series, in the working folder.

Each day has its own stations, so each needs its own decomposition. A few days and cells are timed, and scaled up.
"""
import csv
import sys
import zlib

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from peers import choose_rho, seconds, without_span

DAYS = 365
SAMPLED_DATES = ("2001-01-01", "2001-05-01", "2001-09-01")
SAMPLED_CELLS = 20_000
CELLS_AT_ONCE = 2000


def read_days():
    days = {date: [] for date in SAMPLED_DATES}
    with open("series.csv") as file:
        for _, lon, lat, metres, date, tmax, _ in csv.reader(file):
            if date in days:
                days[date].append((float(lon), float(lat), float(metres) / 1000, float(tmax)))
    return [np.array(rows) for rows in days.values()]


def rho_of(day):
    sites = day[:, :3]
    reduced, apply = without_span(cdist(sites, sites) / (-8 * np.pi), np.insert(sites, 0, 1, axis=1))
    eigenvalues, vectors = linalg.eigh(reduced, driver="evd")
    return choose_rho(eigenvalues.clip(0), vectors.T @ apply("L", "T", day[:, 3:])[4:, 0], 0, 0)


def rows_at(cells, sites):
    return np.column_stack([cdist(cells, sites) / (-8 * np.pi), np.ones(len(cells)), cells])


def main(workload, cell_count):
    days = read_days()
    if workload == "series":
        return seconds(lambda: [rho_of(day) for day in days]) * DAYS / len(days)
    sites = days[0][:, :3]
    upper = rows_at(sites, sites) + rho_of(days[0]) * np.eye(len(sites), len(sites) + 4)
    inverse = np.linalg.inv(np.vstack([upper, np.pad(upper[:, -4:].T, ((0, 0), (0, 4)))]))
    coefficients = inverse[:, :-4] @ days[0][:, 3:]

    # The first rows of the elevations, so that what is compressed is as smooth as a real grid.
    place = np.arange(SAMPLED_CELLS)
    metres = np.fromfile("dem.flt", "<f4", SAMPLED_CELLS)
    cells = np.column_stack([-125 + place % 1400 / 24, 49 - place // 1400 / 24, metres / 1000])
    blocks = np.split(cells, SAMPLED_CELLS // CELLS_AT_ONCE)
    layer = (rows_at(cells, sites) @ coefficients).astype("f4").tobytes()
    packing = DAYS * seconds(lambda: zlib.compress(layer, 1))
    every_day = np.repeat(coefficients, DAYS, axis=1)
    total = seconds(lambda: [rows_at(block, sites) @ every_day for block in blocks]) + packing
    if workload == "series-errors":
        variances = lambda rows: np.einsum("ij,ij->i", rows @ inverse, rows)
        total += DAYS * seconds(lambda: [variances(rows_at(block, sites)) for block in blocks]) + packing
    return total * cell_count / SAMPLED_CELLS


print(main(sys.argv[1], int(sys.argv[2])))
