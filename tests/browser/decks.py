"""Walking through a deck in Chromium."""

FLAWS = """() => {
    const slide = Reveal.getCurrentSlide(), content = slide.querySelector(".content"), flaws = [];
    const excess = slide.scrollHeight - slide.clientHeight;
    if (excess > 0) flaws.push(`${excess} px too tall`);
    if (content.scrollWidth > content.clientWidth) flaws.push("too wide");
    if (content.offsetHeight < 20) flaws.push("empty");
    if ([...slide.querySelectorAll("img")].some(p => !p.naturalWidth)) flaws.push("broken picture");
    const prose = slide.cloneNode(true);
    prose.querySelectorAll("pre, code, style").forEach(part => part.remove());
    const unknown = prose.querySelector('[data-mjx-error], [data-mml-node="mtext"][fill="red"]');
    if (unknown || /\\\\[a-zA-Z([]|\\$/.test(prose.textContent)) flaws.push("raw TeX");
    return flaws;
}"""


def open_deck(page, path):
    """Open a deck, and return a list that collects its console errors."""
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(path.as_uri())
    page.wait_for_selector("body.ready", state="attached", timeout=90_000)
    return errors


def walk(page):
    """Yield each slide's number and its flaws, with each of its answers opened in turn."""
    for n in range(page.evaluate("Reveal.getTotalSlides()")):
        page.evaluate("n => Reveal.slide(n)", n)
        flaws = page.evaluate(FLAWS)
        for question in page.locator("section.present summary:not(aside.notes *)").all():
            question.click()
            page.evaluate("fit()")
            flaws += page.evaluate(FLAWS)
        yield n + 1, flaws
