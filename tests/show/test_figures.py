import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from skimage.feature import match_template

from labkit import show
from labkit.show import _output, _panels, _render

BOARD = 255 * (np.indices((9, 14)).sum(axis=0) % 2)


def holds(page, patch):
    fit = match_template(page.astype(float), patch.astype(float))
    i, j = np.unravel_index(fit.argmax(), fit.shape)
    return np.array_equal(page[i : i + patch.shape[0], j : j + patch.shape[1]], patch)


@pytest.mark.parametrize("zoom", [1, 4])
def test_exact_on_screen_and_in_print_even_beside_a_plot(shown, exported, zoom):
    with show.figure(name="board"):
        show.plot([0, 1], [0, 1])
        show.image(BOARD, "Board", zoom=zoom)
    assert holds(shown.pixels()[..., 0], np.kron(BOARD, np.ones((zoom, zoom))))
    printed = Image.open(exported / "board.png")
    assert holds(np.asarray(printed)[..., 0], np.kron(BOARD, np.ones((3 * zoom, 3 * zoom))))
    assert round(printed.info["dpi"][0]) == 300
    assert (exported / "board.pdf").read_bytes().startswith(b"%PDF")
    assert "<image" in (exported / "board.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("level", [0, 90, 255])
def test_gray_has_fixed_limits(shown, level):
    show.image(np.full((8, 8), level))
    assert shown.pixels()[200, 200].tolist() == [level] * 3


def test_signed_panels_share_a_scale_that_is_centered_on_zero(shown):
    show.images([np.full((4, 4), value) for value in (-8, 0, 2)], signed=True)
    negative, zero, small = shown.pixels()[100, [140, 430, 720]].astype(int)
    assert negative[2] > negative[0] + 50
    assert zero.min() > 240
    assert small[0] > small[2] > 140


def test_words_stay_words(shown, exported):
    show.plot([0, 1], {"$5 \\bad$": [0, 1]}, title="$x_{$", name="a", caption="<b> & $1 or $2")
    assert "&lt;b&gt; &amp; $1 or $2" in shown.html()
    assert "mathjax_ignore" in shown.html()


def test_the_users_matplotlib_settings_neither_matter_nor_change(shown):
    show.histogram([1, 2, 3])
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "red"}):
        show.histogram([1, 2, 3])
        assert matplotlib.rcParams["font.size"] == 30
    assert shown[0] == shown[1]


def test_a_matrix_is_also_text_so_that_nbval_compares_it(shown):
    show.matrix({"K": [[1, -0.125], [np.nan, 3]]}, digits=3)
    assert shown[0]["text/plain"] == "K (matrix 1 -0.125 / . 3)"


@pytest.mark.parametrize("name", ["../up", "a b", "", "a.png", "NUL", "a\n"])
def test_a_name_that_is_no_file_name_is_refused(exported, name):
    with pytest.raises(ValueError, match="The name"):
        show.image(BOARD, name=name)
    assert not list(exported.iterdir())


def test_a_name_is_exported_once(exported):
    show.image(BOARD, name="twin")
    with pytest.raises(ValueError, match="used twice"):
        show.table({"a": [1]}, name="Twin")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: show.image(np.full((2, 2, 3), 0.5)), "Scale its colors to 0..255"),
        (lambda: show.image(np.zeros((2, 2, 4))), "shape"),
        (lambda: show.image([[np.nan]]), "NaN"),
        (lambda: show.image(np.zeros((5000, 2)), exact=True), "Crop"),
        (lambda: show.plot([1, 2], {"y": [1, 2, 3]}), r"y has \(3,\)"),
        (lambda: show.plot([1], [1], style="bars"), "style must be"),
        (lambda: show.matrix(np.zeros((50, 50))), "Use image"),
    ],
)
def test_bad_input_is_named(shown, call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_an_error_inside_a_figure_does_not_swallow_the_next(shown):
    with pytest.raises(ValueError, match="whole figure"), show.figure():
        show.image(BOARD, name="inner")
    show.image(BOARD)
    assert len(shown) == 1


def test_a_figure_can_be_adjusted_through_its_axes(shown, exported):
    seen = []

    def adjust(axes):
        seen.append([ax.get_xlabel() for ax in axes])
        axes[1].set_facecolor("#00FF00")

    with show.figure(name="mine", adjust=adjust):
        show.plot([1, 2], xlabel="a")
        show.image([[0, 255]])
        show.plot([2, 1], xlabel="b")
    assert seen == [["a", "b"]] * 4  # on the screen, and in three formats
    assert (shown.pixels() == (0, 255, 0)).all(axis=2).mean() > 0.05
    assert "#00ff00" in (exported / "mine.svg").read_text()


def drawn(pictures, **options):
    with _output.collecting() as panels:
        show.images(pictures, **options)
    layout = _panels.arrange(panels)
    return layout, np.asarray(_render.raster(layout))


def test_an_inset_magnifies_the_same_square_of_each_picture_and_leaves_it_in_view():
    A = np.random.default_rng(0).integers(0, 256, (200, 300), np.uint8)
    layout, page = drawn([A, 255 - A], inset=(30, 280, 16))
    places, insets = layout.places[:2], layout.places[2:]
    for place, inset, picture in zip(places, insets, (A, 255 - A), strict=True):
        zoom = inset.width // 16
        seen = page[inset.top + zoom // 2 :: zoom, inset.left + zoom // 2 :: zoom, 0][:16, :16]
        assert (seen == picture[22:38, 272:288]).all()
        assert inset.top > place.top + place.height
    assert _render.for_print(layout, "pdf").startswith(b"%PDF")


def test_an_inset_finds_where_pictures_differ_and_stays_inside_them():
    A, B = np.zeros((2, 50, 80), np.uint8)
    B[40:48, 10:18] = 9
    assert drawn([A, B], inset=8)[0].places[0].panel.inset == (10, 40, 8, 8)
    assert drawn([A], inset=(0, 500, 99))[0].places[0].panel.inset == (30, 0, 50, 50)


def test_a_profile_plots_one_row_of_each_picture_below_them():
    A = np.arange(200, dtype=np.uint8).reshape(10, 20)
    *pictures, strip = drawn({"A": A, "half": A // 2}, profile=(3, 5, 9))[0].places
    ax = Figure().add_subplot()
    strip.panel.draw(ax)
    assert [list(line.get_ydata()) for line in ax.lines] == [[65, 66, 67, 68], [32, 33, 33, 34]]
    assert strip.top > pictures[0].top + pictures[0].height


@pytest.mark.parametrize(
    ("width", "options", "cause"),
    [
        (9, {"inset": 4}, "need one size"),
        (8, {"inset": (1, 2)}, "row, column, side"),
        (8, {"inset": 0}, "side"),
        (8, {"profile": 8}, "outside"),
        (8, {"profile": 0.5}, "whole pixels"),
    ],
)
def test_a_closer_look_that_cannot_be_had_says_why(width, options, cause):
    with pytest.raises(ValueError, match=cause):
        show.images([np.zeros((8, 8)), np.zeros((8, width))], **options)


@pytest.mark.parametrize(
    "picture",
    [BOARD // 255, BOARD / 240 - 0.05, np.uint16(BOARD) * 200 + 1000, BOARD * 1e-6, BOARD + 5000.0],
)
def test_a_picture_that_would_be_all_black_or_white_gets_its_own_scale_and_a_bar(picture):
    layout, page = drawn([picture, BOARD])
    own, usual = layout.places
    assert (own.panel.limits, own.panel.colorbar) == ((picture.min(), picture.max()), True)
    assert (usual.panel.limits, usual.panel.colorbar) == (None, False)
    inside = page[own.top : own.top + own.height, own.left : own.left + own.width]
    assert (inside.min(), inside.max()) == (0, 255)


@pytest.mark.parametrize("picture", [BOARD * 1.2 - 20, BOARD // 20, 0 * BOARD])
def test_overshoot_and_darkness_stay_on_the_usual_scale(picture):
    assert drawn([picture])[0].places[0].panel.limits is None
