"""The calls that the sweep times. A label gives the usual size, if that is not the inputs' own."""

from collections.abc import Callable, Iterator
from functools import partial as call
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import cluster, fft, ndimage, signal, stats
from skimage import color, exposure, transform
from skimage import filters as skimage_filters
from skimage import metrics as skimage_metrics

from labkit import arrays, data
from labkit.coding import entropy, metrics, quantize, vq
from labkit.image import (
    blocks,
    filters,
    fourier,
    halftone,
    histogram,
    illumination,
    jpeg,
    optics,
    palette,
    predictive,
    radar,
    rank,
    sampling,
    scanning,
    tomography,
    vision,
)
from labkit.speech import lpc, pitch, stft, vocoder, vowels

EXEMPT = {
    name: reason
    for reason, names in {
        "a deliberately naive textbook version": [
            "quantize.naive_lloyd_max_steps",
            "stft.by_chirp",
            "stft.by_definition",
            "stft.by_filter_bank",
            "stft.by_folding",
            "tomography.kaczmarz_steps",
        ],
        "takes one 8 x 8 block": ["jpeg.run_lengths"],
        "takes a 2 x 2 basis": [
            "sampling.density",
            "sampling.lattice_points",
            "sampling.reciprocal",
        ],
        "takes the few numbers of one filter": ["lpc.poles", "vowels.tract"],
    }.items()
    for name in names
}
RATE = 16_000


class Case(NamedTuple):
    """A call, a peer's call for the same job, and the job's growth for ten times the samples."""

    label: str
    ours: call[Any]
    peer: call[Any] | None = None
    growth: float = 10
    memory: float = 10


class Inputs:
    """Pictures of 512 x 512, and a signal and a column of 3 s, at ``scale`` times the samples."""

    def __init__(self, scale: int) -> None:
        self.scale = scale
        self.rng = np.random.default_rng(0)
        self.color = self.photograph(512)
        self.gray = arrays.to_gray(self.color)
        self.floats = self.gray + self.rng.random(self.gray.shape) / 2
        self.speech = self.recording(3)
        self.column = histogram.normalize(self.speech)[:, None]
        self.pictures = {"picture": self.gray, "column": self.column}

    def side(self, usual: int) -> int:
        """Return a side with small factors, as the usual ones have: 1620 for 512, not 1619."""
        return fft.next_fast_len(round(usual * self.scale**0.5))

    def photograph(self, usual: int) -> arrays.Pixels:
        """Return a sample, mirrored to fill a square, with noise so that no part repeats."""
        side = self.side(usual)
        whole = np.pad(data.color("coffee"), [(0, side), (0, side), (0, 0)], "symmetric")
        return arrays.to_uint8(whole[:side, :side] + self.rng.normal(0, 2, (side, side, 3)))

    def recording(self, seconds: float) -> arrays.Floats:
        """Return a sample, repeated, with faint noise."""
        count = round(seconds * RATE * self.scale)
        return np.resize(data.speech(rate=RATE)[0], count) + self.rng.normal(0, 1e-4, count)


def cases(scale: int) -> Iterator[Case]:
    x = Inputs(scale)
    for group in GROUPS:
        yield from group(x)


def each(
    inputs: dict[str, Any], functions: list[Callable[..., object]], *more: object
) -> Iterator[Case]:
    """Yield a case without a peer for each function and each first argument."""
    for function in functions:
        for label, first in inputs.items():
            yield Case(label, call(function, first, *more))


def points(x: Inputs) -> Iterator[Case]:
    A, B = x.gray, x.gray[::-1].copy()
    pairs: dict[str, Any] = {"picture": (A, B), "signal": (x.speech, x.speech[::-1])}
    yield from each({"picture": x.floats}, [arrays.round_half_away, arrays.to_uint8])
    yield Case("picture", call(arrays.to_gray, x.color), call(color.rgb2gray, x.color))
    yield Case("picture", call(arrays.busiest, A, 64, 64))
    yield Case("column", call(arrays.busiest, x.column, 64, 1))
    for label, (a, b) in pairs.items():
        yield Case(label, call(metrics.mse, a, b), call(skimage_metrics.mean_squared_error, a, b))
        yield Case(label, call(metrics.snr, a, b))
    peer = call(skimage_metrics.peak_signal_noise_ratio, A, B)
    yield Case("picture", call(metrics.psnr, A, B), peer)

    for label, a in x.pictures.items():
        yield Case(label, call(histogram.counts, a), call(exposure.histogram, a))
        yield Case(label, call(histogram.equalize, a), call(exposure.equalize_hist, a))
    yield Case("picture", call(histogram.pmf, A), call(exposure.histogram, A, normalize=True))
    yield Case("picture", call(histogram.match, A, B), call(exposure.match_histograms, A, B))
    peer = call(exposure.rescale_intensity, x.floats, out_range=np.uint8)
    yield Case("picture", call(histogram.normalize, x.floats), peer)
    yield from each(x.pictures, [histogram.lookup], np.arange(256)[::-1])
    yield from each({"picture": A}, [illumination.estimate, illumination.compensate])

    lens = optics.Lens(0.01, 0.05, 5e-7)
    curves: list[Callable[..., object]] = [
        *(fourier.circ, fourier.jinc, fourier.rect, fourier.sinc, lens.airy, lens.mtf),
        *(radar.Radar().chirp, sampling.alias, vision.contrast_sensitivity),
        *(vision.flicker_sensitivity, vision.from_light, vision.lightness),
        *(vision.luminous_efficiency, vision.to_light),
    ]
    values = x.rng.random(48_000 * x.scale)
    yield from each({"48,000 values": values}, curves)
    yield Case("48,000 values", call(vision.channel, values, 0.5))
    yield Case("48,000 values", call(vision.luminance, 380 + 400 * values, values))
    yield Case("48,000 values", call(sampling.aperture_response, sampling.APERTURES[1], values))
    yield Case("48,000 values", call(fourier.rep, fourier.rect, values, values, 2, 2))


def quantizers(x: Inputs) -> Iterator[Case]:
    def bell(usual: int) -> arrays.Floats:
        levels = np.linspace(-3, 3, usual * x.scale)
        heights = np.exp(-(levels**2)) * x.rng.uniform(0.5, 1, len(levels))
        return heights / heights.sum()

    p, q = bell(256), quantize.uniform(16)
    pmf = {"256 levels": p}
    yield Case("256 levels", call(entropy.entropy, p), call(stats.entropy, p, base=2))
    yield from each(pmf, [histogram.cdf, histogram.equalizing_map, q.msqe])
    yield from each(pmf, [histogram.matching_map], p[::-1])
    yield from each(pmf, [histogram.weibull_map], 2, 100)
    yield from each(pmf, [quantize.centroids], quantize.uniform(16, 0, len(p)))
    yield from each(pmf, [quantize.companded], 16)
    yield from each(pmf, [quantize.lloyd_max, quantize.lloyd_max_steps], 16)
    # The search weighs every pair of levels as the ends of a cell.
    yield Case("128 levels", call(quantize.optimal, bell(128), 16), growth=100, memory=100)
    yield Case("256 levels", call(quantize.midpoints, np.linspace(0, 255, len(p))))
    yield Case("16 levels", call(quantize.gaussian, 16 * x.scale))
    yield from each({"picture": x.gray}, [q.index, q.__call__])
    yield from each({"picture": x.gray}, [quantize.dither], 16)

    vectors = blocks.split(x.floats, 4).reshape(-1, 16)
    few, start = vectors[::8].copy(), vq.random_start(vectors[::8], 64)
    peer = call(cluster.vq.vq, vectors, start)
    yield Case("16,384 blocks, 64 words", call(vq.nearest, vectors, start), peer)
    yield Case("16,384 blocks, 64 words", call(vq.random_start, vectors, 64))
    peer = call(cluster.vq.kmeans2, few, start, len([*vq.lbg_steps(few, start)]))
    # More vectors also take more iterations.
    yield Case("2,048 blocks, 64 words", call(vq.lbg, few, start), peer, growth=20)
    yield Case("2,048 blocks, 64 words", call(vq.lbg_steps, few, start), growth=20)


def codecs(x: Inputs) -> Iterator[Case]:
    A, small = x.gray, arrays.to_gray(x.photograph(128))
    yield from each(x.pictures, [entropy.compress, entropy.runs])
    yield Case("picture", call(entropy.decompress, entropy.compress(A)))
    yield Case("picture", call(entropy.from_runs, *entropy.runs(A)))
    yield Case("48,000 words", call(entropy.pack_bits, x.column[:, 0], x.column[:, 0] % 8 + 8))
    code = entropy.huffman_code(dict(enumerate(histogram.counts(small))))
    yield Case("128 x 128", call(entropy.encode, small, code))
    yield Case("128 x 128", call(entropy.decode, entropy.encode(small, code), code))

    tiles = blocks.split(x.floats, 8).copy()
    yield from each(x.pictures, [blocks.split], 8)
    yield Case("picture", call(blocks.join, tiles, A.shape))
    yield Case("picture", call(blocks.truncate, tiles))
    for ours, theirs in (blocks.dct, fft.dctn), (blocks.idct, fft.idctn):
        yield Case("picture", call(ours, tiles), call(theirs, tiles, axes=(-2, -1), norm="ortho"))
    yield from each(x.pictures, [blocks.encode_truncated, predictive.encode])
    yield from each({"picture": A, "4,800 x 1": x.column[::10]}, [jpeg.encode])
    yield Case("128 x 128", call(blocks.encode_vq, small), growth=20)
    yield Case("picture", call(blocks.decode, blocks.encode_truncated(A)))
    yield from each({"picture": A}, [predictive.least_squares, predictive.residual])
    yield Case("picture", call(predictive.decode, predictive.encode(A)))
    yield from each({"color": x.color}, [jpeg.encode, jpeg.planes])
    yield Case("picture", call(jpeg.quantize, A, jpeg.mask()))
    yield Case("color", call(jpeg.decode, jpeg.encode(x.color)))


def sobel_both_ways(A: NDArray[Any]) -> list[NDArray[Any]]:
    return [ndimage.sobel(A, axis, float, "nearest") for axis in (1, 0)]


def windows(x: Inputs) -> Iterator[Case]:
    a: Any  # of bytes or of floats
    A, s, long = x.gray, x.speech, x.recording(30)
    h = x.rng.random((3, 3))
    peer = call(ndimage.convolve, A, h, float, "constant")
    yield Case("picture by 3 x 3", call(filters.convolve, A, h, "same"), peer)
    for label, a, shape in [
        ("picture by 15 x 15", A, (15, 15)),
        ("signal by 101", s, (101,)),
        ("signal by 4,001", s, (4001,)),
        ("480,000 x 1 by 101 x 1", long[:, None], (101, 1)),
    ]:
        h = x.rng.random(shape)
        yield Case(label, call(filters.convolve, a, h), call(signal.oaconvolve, a, h))
    for label, a in x.pictures.items():
        yield Case(label, call(filters.sobel, a), call(sobel_both_ways, a))
        peer = call(skimage_filters.unsharp_mask, a, preserve_range=True)
        yield Case(label, call(filters.unsharp, a), peer)
    yield from each(x.pictures, [vision.seen])
    yield Case("picture", call(vision.perceptual_error, A, x.floats))
    taps, mu = x.rng.random(101), np.linspace(0, np.pi, 1024 * x.scale)
    peer = call(signal.freqz, taps, worN=mu)
    yield Case("101 taps, 1,024 frequencies", call(filters.frequency_response, taps, mu), peer)

    small = x.floats[: x.side(128), : x.side(128)].copy()
    for label, a, size in [
        ("256 x 256", A[: x.side(256), : x.side(256)].copy(), 5),
        ("128 x 128 floats", small, 5),
        ("column", x.column, 5),
        ("30 s of floats", long, 101),
        ("30 s of floats", long, 1001),
        ("signal of bytes", x.column[:, 0], 101),
    ]:
        peer = call(ndimage.median_filter, a, size, mode="nearest")
        yield Case(f"{label}, size {size}", call(rank.median, a, size), peer)
    for label, a in {"picture": A, "128 x 128 floats": small, "signal": s}.items():
        peer = call(ndimage.rank_filter, a, 0, 5, mode="nearest")
        yield Case(f"{label}, least of size 5", call(rank.ranked, a, 5, 1), peer)
    yield from each({"0.5 s": x.recording(0.5)}, [rank.median_steps, rank.recursive_median], 5)


def spectra(x: Inputs) -> Iterator[Case]:
    small = arrays.to_gray(x.photograph(128)).astype(float)
    yield from each(x.pictures, [sampling.sample], 4, sampling.APERTURES[1])
    yield from each(x.pictures, [scanning.scan, scanning.predicted_spectrum])
    second = x.recording(1)
    for label, a in {"16,000": second, "16,000 x 1": second[:, None], "128 x 128": small}.items():
        for spot, order in ("hold", 0), ("linear", 1):
            peer = call(ndimage.zoom, np.atleast_2d(a), 4, order=order)
            yield Case(f"{label}, {spot}", call(sampling.reconstruct, a, 4, spot), peer)
        yield Case(f"{label}, sinc", call(sampling.reconstruct, a, 4, "sinc"))
    # A pattern of n pixels has n x n coefficients.
    pattern = scanning.interlaced(8, 8 * x.scale)
    yield Case("8 x 8", call(scanning.coefficients, pattern), growth=100, memory=100)
    yield Case("8 x 8", call(scanning.signal_to_aliasing, pattern, 0.5, 4), growth=100, memory=100)

    grid = fourier.Grid(x.side(256), 1)
    f, H = x.floats[: grid.size, : grid.size].copy(), fourier.circ(4 * grid.u, 4 * grid.v)
    yield Case("256 x 256", call(grid.transform, f), call(fft.fft2, f))
    yield Case("256 x 256", call(grid.inverse, f + 0j), call(fft.ifft2, f + 0j))
    yield Case("256 x 256", call(optics.Lens(1, 4, 1).transfer, grid))
    yield Case("256 x 256", call(optics.point_spread, grid, H))
    yield Case("256 x 256", call(optics.otf, grid, H))
    yield Case("256 x 256", call(optics.two_points, grid, H, 5))
    yield Case("256 x 256", call(optics.image, grid, H, f))
    r = np.linspace(0, 1, 1000 * x.scale)
    yield Case("1,000 radii", call(fourier.hankel, r, fourier.circ(r), np.linspace(0, 5, 100)))


def halftones(x: Inputs) -> Iterator[Case]:
    index, small = halftone.bayer(8), arrays.to_gray(x.photograph(64))
    yield from each({"picture": x.gray}, [halftone.absorptance, halftone.diffusion_error])
    yield from each(x.pictures, [halftone.error_diffusion])
    yield from each(x.pictures, [halftone.screen], index)
    yield from each({"64 x 64": small}, [halftone.direct_binary_search, halftone.search_steps])
    yield from each({"64 x 64": small}, [halftone.pattern_print], index)
    yield Case("64 x 64", call(halftone.dot_spectrum, x.gray[:64, : 64 * x.scale], index))
    yield Case("64 x 64", call(halftone.printed, halftone.error_diffusion(small)))
    yield Case("picture", call(halftone.radial_spectrum, halftone.error_diffusion(x.gray)))
    cell = 1 + x.rng.permutation(256 * x.scale).reshape(16, -1)
    yield from each({"16 x 16": cell}, [halftone.thresholds, halftone.macroscreen])
    # A cell of n pixels has n + 1 patterns.
    yield Case("16 x 16", call(halftone.dot_profile, cell), growth=100, memory=100)


def palettes(x: Inputs) -> Iterator[Case]:
    small = x.photograph(256)
    colors = palette.design(small, 256)
    yield from each({"picture": x.color}, [palette.activity, palette.color_counts])
    yield Case("picture, 256 colors", call(palette.design, x.color, 256))
    yield Case("picture, 256 colors", call(palette.dither, x.color, colors))
    yield Case("column, 256 colors", call(palette.dither, small.reshape(-1, 1, 3), colors))
    peer = call(cluster.vq.vq, small.reshape(-1, 3).astype(float), colors.astype(float))
    yield Case("256 x 256, 256 colors", call(palette.nearest, small, colors), peer)
    cloud = x.rng.permutation(x.color.reshape(-1, 3))[: 10_000 * x.scale].astype(float)
    weights = x.rng.uniform(1, 10, len(cloud))
    rules: list[Callable[..., object]] = [
        palette.median_cut,
        palette.principal_axis,
        palette.variance_cut,
    ]
    yield from each({"10,000 colors": cloud}, rules, weights)
    yield Case("10,000 colors into 64", call(palette.split, cloud, weights, 64))
    yield Case("256 x 256, 64 colors", call(palette.split(cloud, weights, 64).index, small))


def projections(x: Inputs) -> Iterator[Case]:
    # The angles grow with the side, so each of ten times the pixels is met 3.2 times as often.
    side, label = x.side(96), "96 x 96, 96 angles"
    head, degrees = tomography.phantom(side), np.arange(side) * 180 / side
    sinogram = tomography.radon(head, degrees)
    yield Case("96 x 96", call(tomography.phantom, side))
    yield Case(label, call(tomography.exact_radon, side, degrees))
    yield Case(label, call(tomography.direct_fourier, sinogram, degrees))
    peer = call(transform.radon, head, degrees)
    yield Case(label, call(tomography.radon, head, degrees), peer, growth=32)
    for function, window in [
        (tomography.backproject, None),
        (tomography.filtered_backprojection, "ramp"),
        (tomography.convolution_backprojection, "ramp"),
    ]:
        peer = call(transform.iradon, sinogram, degrees, filter_name=window)
        yield Case(label, call(function, sinogram, degrees), peer, growth=32)
    few = degrees[::4]
    peer = call(transform.iradon_sart, sinogram[:, ::4], few)
    sweep = call(tomography.art_steps, sinogram[:, ::4], few, 1)
    yield Case("96 x 96, 24 angles, one sweep", sweep, peer, growth=32)

    targets = x.rng.uniform(-10, 10, (2, 20 * x.scale))
    yield Case("20 targets", call(radar.echoes, radar.Radar(), *targets))
    longer = radar.Radar(duration=1e-6 * x.scale)
    echoes = radar.echoes(longer, 1, 2)
    yield Case("pulses of 1 µs", call(radar.dechirp, longer, echoes))
    slices, positions = radar.dechirp(longer, echoes), np.linspace(-16, 16, x.side(128))
    yield Case("128 x 128", call(radar.form_image, longer, slices, positions))


def speech(x: Inputs) -> Iterator[Case]:
    s, h, five = x.speech, stft.window("Hann", 400), x.recording(5)
    frames, peer = stft.frames(s, 400, 160) * h, call(signal.correlate, five, five)
    yield Case("5 s, all lags", call(lpc.autocorrelation, five, len(five) - 1), peer)
    methods: list[Callable[..., object]] = [
        lpc.autocorrelation,
        lpc.autocorrelation_method,
        lpc.covariance_method,
    ]
    yield from each({"300 frames, order 16": frames, "signal, order 16": s}, methods, 16)
    R = lpc.autocorrelation(frames, 16)
    alpha, error, reflection = lpc.levinson(R)
    yield Case("300 frames, order 16", call(lpc.levinson, R))
    yield Case("300 frames, order 16", call(lpc.from_reflection, reflection))
    one = lpc.autocorrelation(s, 16 * x.scale)
    # SciPy's solve_toeplitz is no peer, since it gives no reflection coefficients.
    yield Case("one frame, order 16", call(lpc.levinson, one), growth=100)
    A, size = np.append(1, -alpha[100]), 1024 * x.scale
    peer = call(signal.freqz, 1, A, size // 2)
    yield Case("size 1,024", call(lpc.envelope, alpha[100], error[100], size), peer)
    yield Case("signal", call(lpc.residual, s, alpha[100]), call(signal.lfilter, A, 1, s))
    yield Case("signal", call(lpc.preemphasize, s), call(signal.lfilter, [1, -0.95], 1, s))
    yield Case("300 frames", call(pitch.periodicity, frames))
    analyses: list[Callable[..., object]] = [
        *(lpc.formants, pitch.track, pitch.voiced, pitch.unvoiced, pitch.excerpt),
        *(pitch.has_voice, vocoder.analyze, vocoder.encode),
    ]
    yield from each({"signal": s}, analyses, RATE)
    yield Case("signal", call(vocoder.decode, vocoder.encode(s, RATE)))
    yield Case("signal", call(vowels.pulses, np.linspace(100, 200, len(s)), RATE))
    yield Case("3 s", call(vowels.synthesize, vowels.FORMANTS["bat"], [100, 200], 3 * x.scale))

    S = stft.forward(s, h, 160)
    yield Case("signal", call(stft.frames, s, 400, 160))
    peer = call(signal.stft, s, window=h, nperseg=400, noverlap=240)
    yield Case("signal", call(stft.forward, s, h, 160), peer)
    peer = call(signal.istft, S.T, window=h, nperseg=400, noverlap=240)
    yield Case("signal", call(stft.inverse, S, h, 160, len(s)), peer)
    yield Case("400 samples", call(stft.lobes, stft.window("Hann", 400 * x.scale)))
    channels = np.outer(x.recording(0.25), np.ones(16, complex))
    yield Case("0.25 s, 16 channels", call(stft.filter_bank_sum, channels))
    yield Case("signal", call(stft.spectrogram, s, RATE))
    yield Case("60 s", call(stft.spectrogram, x.recording(60), RATE))


GROUPS = points, quantizers, codecs, windows, spectra, halftones, palettes, projections, speech
