"""What JupyterLab shows of a text, the hand-in and the decks show."""

import pytest

from labkit.course._cells import Renderer
from tests.browser import driver

TEXTS = [
    "The sum is\n$$\nL = a\n+ b\n$$\nat each pixel.",
    "so $$a\n- b\n=\nc$$ and $d\n+ e$ too",
    "| a | b |\n|---|---|\n| $|x|$ | one<br>two |",
    "- item\n  $$\n  a\n  + b\n  $$\n- two\n\n1. first\n2. ~~second~~",
    "<center>$x_1$ and H<sub>2</sub></center>\n\n<!-- private $ -->\n\n<u>after</u> $y$",
    "<details><summary>Is $x<1$?</summary>\n\nYes, *if* $y$ is.\n\n</details>",
    "*a $x*y$ b* and $a*b$ **c $x^*$** `$code$` and `a$` b$",
    "It costs \\\\$5, or\n\n$6 in all.\n\n```\n$a$\n```\n\n    $b$",
    "\\begin{align}a&=b\\\\\n-c&=d\\end{align}\n\n\\\\(e_1\\\\) and \\\\[f_1\\\\]",
    "#1 reason\n\n> quoted $q$\n\n## Title $t$\n\n<font color=red>red</font><script>1</script>",
]

# The outline of a rendered text: its tags and its words, with each formula as a sign.
OUTLINE = """node => {
    for (const anchor of node.querySelectorAll(".jp-InternalAnchorLink")) anchor.remove();
    for (const formula of node.querySelectorAll("mjx-container, .math")) formula.replaceWith("∑");
    const tags = [...node.querySelectorAll("*")].map(each => each.localName.replace("del", "s"));
    const seen = tags.filter(tag => tag !== "p" && tag !== "span");
    return [seen, node.textContent.replace(/\\s+/g, "")];
}"""


@pytest.fixture(scope="module")
def lab(page, server):
    driver.open_notebook(page, server, "glossary.ipynb")
    return page


@pytest.mark.parametrize("text", TEXTS)
def test_a_text_has_the_outline_that_it_has_in_jupyterlab(lab, text):
    theirs = lab.evaluate_handle(
        """async text => {
            const registry = jupyterapp.shell.currentWidget.content.rendermime;
            const renderer = registry.createRenderer("text/markdown");
            document.body.append(renderer.node);
            await renderer.renderModel(registry.createModel({data: {"text/markdown": text}}));
            await registry.latexTypesetter.typeset(renderer.node);
            return renderer.node;
        }""",
        text,
    )
    ours = lab.evaluate_handle(
        "markup => Object.assign(document.createElement('div'), {innerHTML: markup})",
        Renderer().markdown(text),
    )
    assert ours.evaluate(OUTLINE) == theirs.evaluate(OUTLINE)
