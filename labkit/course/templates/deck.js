// Starts a deck, and gives each slide the largest type and pictures that fit on it.
"use strict";

// From roomy to tight: the type's size, and the pictures' size against their stored one.
const STEPS = [
  [32, 1.5], [30, 1.35], [30, 1.2], [28, 1.2], [28, 1.1], [26, 1.1], [26, 1], [24, 1],
  [24, 0.9], [22, 0.9], [22, 0.8],
];

function fit() {
  const slide = Reveal.getCurrentSlide();
  if (!slide) return;
  // Tables and code break their lines only if no size of type can hold them.
  slide.classList.remove("wraps");
  if (shrink(slide, STEPS)) return;
  slide.classList.add("wraps");
  shrink(slide, STEPS.filter(([type]) => type <= 24)); // large type would break most lines
}

function shrink(slide, steps) {
  const content = slide.querySelector(".content");
  const unit = slide.offsetWidth / 1280;
  for (const [type, size] of steps) {
    slide.style.setProperty("--type", type);
    for (const picture of content.querySelectorAll(".output img")) {
      let zoom = Math.min(size * unit, content.clientWidth / picture.naturalWidth);
      if (picture.classList.contains("unconfined")) {
        // Each pixel of a halftone gets a whole number of the screen's.
        zoom = Math.max(1, Math.floor(zoom * devicePixelRatio)) / devicePixelRatio;
        picture.style.zoom = 1;
      }
      picture.style.width = `${zoom * picture.naturalWidth}px`;
    }
    const isTooTall = slide.scrollHeight > slide.clientHeight;
    if (!isTooTall && content.scrollWidth <= content.clientWidth) return true;
  }
  return false;
}

// A line may break after a formula, which would leave its comma or period to start the next.
function holdPunctuation() {
  for (const formula of document.querySelectorAll(".math:has(mjx-container:not([display]))")) {
    const text = formula.nextSibling;
    const marks = text?.nodeType === Node.TEXT_NODE && text.data.match(/^[.,:;?!)]+/);
    if (!marks) continue;
    text.splitText(marks[0].length);
    formula.append(text);
    formula.style.whiteSpace = "nowrap";
  }
}

async function start() {
  holdPunctuation();
  await Promise.allSettled([...document.images].map((picture) => picture.decode()));
  // One answer is open at a time.
  for (const question of document.querySelectorAll("details")) question.name = "question";
  await Reveal.initialize({
    disableLayout: true, center: false, controls: false, hash: true, slideNumber: "c/t",
    transition: "none", scrollActivationWidth: null, plugins: [RevealNotes],
  });
  fit();
  Reveal.on("slidechanged", fit);
  addEventListener("resize", fit);
  addEventListener("toggle", fit, true);
  document.body.classList.add("ready");
}

window.MathJax = {
  svg: { fontCache: "local" }, // the speaker's window gets a copy of the notes alone
  options: { enableMenu: false, enableAssistiveMml: false, ignoreHtmlClass: "reveal", processHtmlClass: "math" },
  startup: { pageReady: () => MathJax.startup.defaultPageReady().then(start) },
};
