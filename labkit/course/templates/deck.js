// Starts a deck, and keeps the keys that turn slides away from whatever was last touched.
"use strict";

const TURNS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowDown: 1, ArrowLeft: -1, PageUp: -1, ArrowUp: -1 };

const isControls = ({ key }) =>
  document.activeElement.matches("input, select") && /^(ArrowUp|ArrowDown|Home|End)$/.test(key);

function onKey(event) {
  if (event.ctrlKey || event.altKey || event.metaKey || Reveal.isOverview() || isControls(event)) return;
  const focused = document.activeElement;
  if (event.key in TURNS) {
    event.preventDefault();
    focused.blur();
    Reveal.togglePause(false);
    const isBack = TURNS[event.key] < 0 || (event.key === " " && event.shiftKey);
    isBack ? Reveal.prev() : Reveal.next();
  } else if (focused.matches("input, select") && /^([a-z.]|Escape)$/i.test(event.key)) {
    focused.blur(); // reveal.js ignores F, S and the like while a control has the focus
  }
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
  // The speaker's window has none of the deck's styles.
  for (const code of document.querySelectorAll(".notes pre")) {
    Object.assign(code.style, { whiteSpace: "pre-wrap", fontSize: "0.65em" });
  }
  await Reveal.initialize({
    disableLayout: true, center: false, controls: false, hash: true, slideNumber: "c/t",
    transition: "none", scrollActivationWidth: null, plugins: [RevealNotes],
    keyboardCondition: (event) => !event.defaultPrevented && !isControls(event),
  });
  fit();
  Reveal.on("slidechanged", fit);
  for (const change of ["resize", "toggle", "reshaped"]) addEventListener(change, fit, true);
  addEventListener("keydown", onKey, true);
  // A player's own buttons would swallow the keys before this page saw them.
  addEventListener("focusin", ({ target }) => {
    if (target.matches("audio:hover")) target.blur();
  });
  document.body.classList.add("ready");
  dispatchEvent(new Event("deckready"));
}

window.MathJax = {
  svg: { fontCache: "local" }, // the speaker's window gets a copy of the notes alone
  options: {
    enableMenu: false,
    menuOptions: { settings: { assistiveMml: false } }, // the speaker's window would show that copy too
    ignoreHtmlClass: "reveal",
    processHtmlClass: "math",
  },
  startup: { pageReady: () => MathJax.startup.defaultPageReady().then(start) },
};
