"""The renderer that the hand-in and the decks share. tests/browser compares it with JupyterLab."""

import base64
import re

import pytest

from labkit.course import _formulas
from labkit.course._cells import Renderer
from tests.course.photos import embedded, phone_photo


@pytest.mark.parametrize("kind", ["jpeg", "heif", "tiff", "png", "webp"])
def test_a_photo_comes_as_upright_pixels_however_it_is_included(kind, tmp_path):
    content = phone_photo(kind)
    (tmp_path / "Zoë's.pic").write_bytes(content)
    encoded = base64.b64encode(content).decode()
    text = "![](Zoë's.pic) <img src=\"Zoë's.pic\" width=9> ![](attachment:a%20b.jpg)"
    text += f" ![](data:image/{kind};base64,{encoded})"
    pictures = embedded(Renderer(tmp_path).markdown(text, {"a b.jpg": {"image/jpeg": encoded}}))
    assert len(pictures) == 4
    for picture in pictures:
        assert (picture.size, dict(picture.getexif())) == ((30, 40), {})
        assert picture.format in ("JPEG", "PNG")


def test_what_is_no_picture_or_lies_outside_is_named_and_left_out(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/notes.png").write_text("my password")
    (tmp_path / "outside.jpg").write_bytes(phone_photo())
    renderer = Renderer(tmp_path / "work", within=tmp_path / "work")
    page = renderer.markdown("![](notes.png) ![](../outside.jpg) ![](attachment:x.png)")
    assert renderer.missing == ["notes.png", "outside.jpg", "x.png"]
    assert "<img" not in page


@pytest.mark.parametrize("typeset", [_formulas.for_mathjax, _formulas.MathML()])
@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        '<img src=x alt="><script>alert(1)</script>">',
        '<b title="$"><script>alert(1)</script>$">',
        '<b title="$&quot; onclick=&quot;alert(1)$">',
        "[a](javascript:alert(1))",
        r"$\href{javascript:alert(1)}{a}$ $\text{</math><script>alert(1)</script>}$",
        "    $<script>alert(1)</script>$",
        "<iframe srcdoc='<script>alert(1)</script>'></iframe><svg onload=alert(1)>",
        '<meta http-equiv="refresh" content="0"><div style="position: fixed">a</div>',
    ],
)
def test_nothing_in_a_text_can_run(text, typeset):
    tags = re.findall(r'<\w+(?: [\w:-]+="[^"]*")*', Renderer(typeset=typeset).markdown(text))
    bare = re.sub(r'title="[^"]*"', "", " ".join(tags))
    assert not re.search(r"script|iframe|svg|meta| on\w+=|fixed", bare)


def test_a_macro_holds_in_later_cells_without_mathjax():
    renderer = Renderer(typeset=_formulas.MathML())
    assert "<math" not in renderer.markdown(r"$\newcommand{\half}[1]{\frac{#1}{2}}$")
    assert "<mfrac>" in renderer.markdown(r"$\half{x}$")
    assert "<mtable" in renderer.markdown("\\begin{align}a &= b \\\\ c &= d\\end{align}")


def test_a_drawing_loses_its_editors_notes_and_the_place_of_its_photo(tmp_path):
    photo = base64.b64encode(phone_photo()).decode()
    (tmp_path / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:e="urn:editor" e:file="/home/secret.svg">'
        "<!-- secret --><metadata>secret</metadata><e:view>secret</e:view><text>kept</text>"
        f'<image href="data:image/jpeg;base64,{photo}"/></svg>'
    )
    page = Renderer(tmp_path).markdown("![](a.svg)")
    drawing = base64.b64decode(re.search('base64,([^"]*)', page)[1]).decode()
    assert "kept" in drawing
    assert "secret" not in drawing
    (picture,) = embedded(drawing.replace("href", "src"))
    assert not picture.getexif()
