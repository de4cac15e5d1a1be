import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy.cluster.hierarchy import cut_tree, ward
from scipy.spatial.distance import cdist
from skimage import color

from labkit import data
from labkit.coding import quantize
from labkit.coding.metrics import mse
from labkit.image import halftone, histogram, palette

CAT = data.color("cat", max_side=150)
every_method = pytest.mark.parametrize("method", [None, *palette.METHODS])


def error(rgb, colors):
    return mse(rgb, colors[palette.nearest(rgb, colors)])


@given(st.integers(0, 999), st.sampled_from([1, 5, 256, 1100]), st.sampled_from([6, 40, 256]))
def test_nearest_is_exact_ties_included(seed, count, top):
    rng = np.random.default_rng(seed)
    rgb, colors = (255 - rng.integers(0, top, s).astype(np.uint8) for s in [(9, 11, 3), (count, 3)])
    expected = cdist(rgb.reshape(-1, 3), colors, "sqeuclidean").argmin(axis=1)
    assert_array_equal(palette.nearest(rgb, colors), expected.reshape(9, 11))


@every_method
def test_few_colors_come_back_exactly(method):
    for count in (2, 3):
        colors = palette.design([[255, 255], [255, 0]], count, method)
        assert_array_equal(colors, np.uint8([[0, 0, 0], [255, 255, 255]]), strict=True)
    assert palette.design([[252, 255]], 2, method)[:, 0].tolist() == [252, 255]
    assert palette.design(np.full((3, 3), 7), 16, method).tolist() == [[7, 7, 7]]
    assert palette.nearest([[255]], [255, 252]) == 0


@every_method
def test_every_method_fills_its_palette_and_lbg_improves_it(method):
    for rgb in (CAT, data.color("coins", max_side=99), CAT // 32):
        plain, refined = (palette.design(rgb, 8, method, refine=r) for r in (False, True))
        assert len(plain) == 8
        assert len(palette.design(rgb, 1, method, masked=True)) == 1
    plain, refined = (palette.design(CAT, 16, method, refine=r) for r in (False, True))
    assert error(CAT, refined) < error(CAT, plain) + (0.2 if method is None else 0)  # for rounding


def test_the_default_beats_pillow_and_nears_the_optimum_on_a_gray_picture():
    pillow = Image.fromarray(CAT).quantize(32, dither=Image.Dither.NONE).convert("RGB")
    assert error(CAT, palette.design(CAT, 32)) < 0.8 * mse(CAT, pillow)
    h = histogram.counts(data.gray("coins"))
    rgb = data.color("coins")
    assert error(rgb, palette.design(rgb, 8)) < 1.02 * quantize.optimal(h, 8).msqe(h)


def test_a_picture_of_very_many_colors_gets_a_palette_that_lloyd_cannot_improve():
    rgb = np.random.default_rng(0).normal(128, [40, 30, 20], (600, 600, 3)).clip(0, 255).round()
    pixels = rgb.reshape(-1, 3)
    assert len(np.unique(pixels @ [65536, 256, 1])) > 200_000
    colors = palette.design(rgb, 16)
    labels = cdist(pixels, colors).argmin(axis=1)
    centroids = np.array([pixels[labels == k].mean(axis=0) for k in range(16)])
    assert mse(pixels, colors[labels]) < 1.002 * mse(pixels, centroids[labels])


def test_each_rule_makes_its_own_cut():
    colors = np.array([[0, 0, 0], [10, 8, 0], [20, 16, 0], [100, 80, 0]], float)
    median, variance, principal = (
        rule(colors, np.ones(4))
        for rule in (palette.median_cut, palette.variance_cut, palette.principal_axis)
    )
    assert (median.normal.tolist(), median.offset, median.urgency) == ([1, 0, 0], 15, 4)
    assert (variance.normal.tolist(), variance.offset) == ([1, 0, 0], 32.5)
    assert_allclose(abs(principal.normal), np.array([5, 4, 0]) / 41**0.5, atol=1e-12)
    assert principal.urgency == pytest.approx(4 * colors.var(axis=0).sum())


@pytest.mark.parametrize("rule", [palette.median_cut, palette.variance_cut, palette.principal_axis])
def test_a_trees_colors_are_the_means_of_its_cells(rule):
    tree = palette.split(*palette.color_counts(CAT), 20, rule)
    cells = tree.index(CAT)
    assert_allclose(tree.colors, [CAT[cells == n].mean(axis=0) for n in range(20)])
    assert_array_equal(tree.weights, np.bincount(cells.ravel()))


def test_merging_follows_wards_method():
    rgb = np.random.default_rng(1).integers(0, 256, (1, 12, 3))
    cells = cut_tree(ward(rgb[0]), 6).ravel()
    means = {tuple(np.floor(rgb[0, cells == n].mean(axis=0) + 0.5)) for n in range(6)}
    assert set(map(tuple, palette.design(rgb, 6, "merging"))) == means


def test_popularity_crowds_where_peaks_spread():
    grays = [[100] * 9 + [110] * 8 + [240] * 3]
    assert palette.design(grays, 2, "popularity")[:, 0].tolist() == [100, 110]
    assert palette.design(grays, 2, "peaks")[:, 0].tolist() == [100, 240]


def test_activity_lowers_the_weight_of_colors_that_occur_only_in_busy_blocks():
    A = np.full((8, 19), 50)
    A[::2, 8:16] = 150
    assert_allclose(palette.activity(A)[0], [0] * 8 + [50 * 3**0.5] * 8 + [0] * 3)
    assert_allclose(palette.color_counts(A, masked=True)[1], [120 / 4, 32 / (4 + 50 * 3**0.5)])


def test_the_fixed_palettes():
    assert [len(np.unique(channel)) for channel in palette.uniform().T] == [8, 8, 4]
    colors = palette.even_lightness()
    assert len(colors) == 196
    for channel in range(3):
        alone = colors[np.delete(colors, channel, axis=1).sum(axis=1) == 0]
        steps = np.diff(color.rgb2lab(alone)[:, 0])
        assert_allclose(steps, steps.mean(), atol=0.4)
    assert_allclose(np.unique(palette.universal(8) // 128, axis=0), list(np.ndindex(2, 2, 2)))


def test_dithering_keeps_the_mean_color():
    corners = palette.uniform((2, 2, 2))
    dithered = corners[palette.dither(CAT, corners)]
    assert_allclose(dithered.mean(axis=(0, 1)), CAT.mean(axis=(0, 1)), atol=1.5)
    mid = np.full((9, 14), 128)  # never clipped, so this is the plain halftone
    assert_array_equal(255 * palette.dither(mid, [0, 255]), halftone.error_diffusion(mid))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: palette.design(CAT, 0), "count must be"),
        (lambda: palette.design(CAT / 255, 4), "0..1 picture"),
        (lambda: palette.design(CAT, 4, "octree"), '"median cut"'),
        (lambda: palette.design(CAT, 4, bits=9), "1 to 8"),
        (lambda: palette.nearest(CAT, [[1, 2]]), "K x 3"),
        (lambda: palette.nearest(CAT, [[0.5, 1, 0]]), "0..1"),
        (lambda: palette.dither(CAT, [0, 255], [1, 0, 0]), "not causal"),
        (lambda: palette.uniform((8, 8)), "three numbers"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
