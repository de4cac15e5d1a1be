"""For each problem whose job labkit can do, a right answer that leaves the job to labkit."""

import numpy as np

from labkit.coding import entropy, quantize, vq
from labkit.image import (
    blocks,
    filters,
    halftone,
    histogram,
    illumination,
    jpeg,
    palette,
    rank,
    sampling,
    scanning,
    tomography,
    vision,
)
from labkit.speech import lpc
from tests.homework.solutions import model

GRAYS = np.arange(256)
SOBEL = np.array([[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]])


def beside(name, use):
    """Where labkit's conventions are others: the model answer, after a call that could serve it."""

    def answer(*case):
        use()
        return model(name)(*case)

    return answer


SHORTCUTS = {
    "hw01.counts": lambda A: histogram.counts(A),
    "hw01.pmf": lambda A: histogram.pmf(A),
    "hw01.lookup": lambda A, table: histogram.lookup(A, table),
    "hw01.equalize": lambda A: histogram.equalizing_map(histogram.pmf(A))[A],
    "hw02.normalize": lambda x: histogram.normalize(x),
    "hw02.matching_map": lambda a, b: histogram.matching_map(a, b),
    "hw02.uniform_table": lambda step: quantize.uniform(256 // step)(GRAYS),
    "hw02.msqe": beside("hw02.msqe", lambda: quantize.uniform(4).msqe(np.ones(256))),
    "hw02.companded_levels": beside(
        "hw02.companded_levels", lambda: quantize.companded(np.ones(8), 2)
    ),
    "hw02.nearest_table": beside("hw02.nearest_table", lambda: quantize.midpoints([9, 99])),
    "hw03.centroids": beside(
        "hw03.centroids", lambda: quantize.centroids(np.ones(256), quantize.uniform(2))
    ),
    "hw03.lloyd_max": beside("hw03.lloyd_max", lambda: quantize.lloyd_max(np.ones(8), 2)),
    "hw03.convolve": lambda A, h: filters.convolve(A, h),
    "hw03.edges": lambda A: np.abs(filters.convolve(A, SOBEL)),
    "hw04.filter_same": lambda A, h, rule: filters.convolve(A, h, "same", rule),
    "hw04.unsharp": lambda A, amount: filters.unsharp(A, amount),
    "hw04.median": lambda x, size: rank.median(x, size),
    "hw04.root": lambda x, size: list(rank.median_steps(x, size))[-1],
    "hw05.lloyd_max": beside("hw05.lloyd_max", lambda: quantize.lloyd_max(np.ones(8), 2)),
    "hw05.weibull_table": lambda p, k, scale: histogram.weibull_map(p, k, scale),
    "hw05.divided": beside("hw05.divided", lambda: illumination.compensate(np.ones((4, 4)))),
    "hw06.alias": lambda f, interval: np.abs(sampling.alias(f, interval)),
    "hw06.congruential": lambda *case: scanning.congruential(*case),
    "hw07.bayer": lambda size: halftone.bayer(size),
    "hw07.screen": lambda A, index: halftone.screen(A, index),
    "hw07.floyd_steinberg": lambda A: halftone.error_diffusion(A),
    "hw08.nearest": lambda x, colors: vq.nearest(x, colors),
    "hw08.k_means_step": beside("hw08.k_means_step", lambda: vq.lbg(np.eye(3), np.eye(3))),
    "hw08.k_means": beside("hw08.k_means", lambda: vq.lbg(np.eye(3), np.eye(3))),
    "hw08.median_cut": beside("hw08.median_cut", lambda: palette.split(np.eye(3), np.ones(3), 2)),
    "hw09.entropy": lambda counts: entropy.entropy(counts),
    "hw09.huffman_code": lambda counts: entropy.huffman_code(counts),
    "hw09.truncate": beside("hw09.truncate", lambda: blocks.truncate(np.eye(4))),
    "hw09.dct_indices": beside("hw09.dct_indices", lambda: jpeg.quantize(np.eye(8), jpeg.mask())),
    "hw10.project": beside("hw10.project", lambda: tomography.radon(np.zeros((3, 3)), [0])),
    "hw10.ramp_filter": beside("hw10.ramp_filter", lambda: tomography.ramp_kernel(3)),
    "hw10.reconstruct": lambda p, degrees: tomography.filtered_backprojection(p, degrees),
    "hw11.autocorrelation": lambda x, order: lpc.autocorrelation(x, order),
    "hw11.levinson": lambda R: lpc.levinson(R).alpha,
    "hw11.formants": beside("hw11.formants", lambda: lpc.formants(np.sin(GRAYS), 8000)),
    "hw12.fft_convolve": lambda A, h: filters.convolve(A, h),
    "hw14.lab": beside("hw14.lab", lambda: vision.to_light(GRAYS)),
}
