import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from labkit import data
from labkit.arrays import to_uint8
from labkit.image import illumination


def test_the_fit_equals_plain_least_squares():
    A = data.gray("coins")
    x, y = (index.ravel() for index in np.indices(A.shape))
    X = np.column_stack([x * y, x, y, np.ones(A.size)])
    fitted = X @ np.linalg.lstsq(X, np.log(1.0 * A.ravel()))[0]
    assert_allclose(np.log(illumination.estimate(A)).ravel(), fitted - fitted.mean(), atol=1e-9)


@pytest.mark.parametrize(("samples", "error"), [(None, 0.01), (25_000, 0.02), (2500, 0.05)])
def test_a_known_light_is_recovered_whatever_is_black(samples, error):
    x, y = np.linspace(-1, 1, 300)[:, None], np.linspace(-1, 1, 400)
    light = np.exp(0.3 * x - 0.2 * y + 0.15 * x * y)
    A = to_uint8(light * np.random.default_rng(0).uniform(70, 130, light.shape))
    A[:100, :150] = 0
    ratio = illumination.estimate(A, samples=samples) / light
    assert_allclose(ratio, ratio.mean(), rtol=error)
    assert not illumination.compensate(A)[:100, :150].any()


@pytest.mark.parametrize("model", illumination.MODELS)
def test_flat_and_nearly_empty_pictures_are_unchanged(model):
    flat = [np.full(shape, v) for shape in [(1, 1), (1, 5), (6, 7)] for v in (0, 9, 255)]
    for A in [*flat, np.pad([[80]], ((1, 5), (2, 2))), np.pad([[80, 80]], 3)]:
        assert_array_equal(illumination.compensate(A, model), A)


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match="4 unknowns, so its fit needs at least 4 samples"):
        illumination.compensate(np.ones((9, 9)), samples=3)
    with pytest.raises(ValueError, match='"linear", "bilinear"'):
        illumination.compensate([[1]], "cubic")
