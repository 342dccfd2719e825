// Runs at the end of a report in Chromium, and replaces the page with what it found, as JSON.

const faults = [];
const firstFigure = document.querySelector(".finding figure")?.getBoundingClientRect();
const openFolds = document.querySelectorAll(".fold[open]").length;
for (const fold of document.querySelectorAll("details")) fold.open = true;

/** Uses the first waveform as a reader would, and notes its range and its cursors after each step. */
function explore() {
  const explorer = document.querySelector(".explorer");
  if (!explorer) return {};
  const canvas = explorer.querySelector("canvas");
  const box = canvas.getBoundingClientRect();
  const at = (share) => ({ clientX: box.left + 76 + share * (box.width - 92), clientY: box.top + 100 });
  const pointer = (type, share) => canvas.dispatchEvent(new PointerEvent(type, at(share)));
  const key = (name) => canvas.dispatchEvent(new KeyboardEvent("keydown", { key: name }));
  const press = (value) => explorer.querySelector(`button[value="${value}"]`).click();
  const steps = {
    first: () => {},
    zoomed: () => press("+"),
    dragged: () => [pointer("pointerdown", 0.75), pointer("pointermove", 0.25), pointer("pointerup", 0.25)],
    wheeled: () => canvas.dispatchEvent(new WheelEvent("wheel", { ...at(0), deltaY: 200, ctrlKey: true })),
    all: () => press("f"),
    reset: () => press("0"),
    stepped: () => key("b"),
    clicked: () => [0.001, 0.999].forEach((share) => [pointer("pointerdown", share), pointer("pointerup", share)]),
  };
  const seen = {};
  for (const [name, step] of Object.entries(steps)) {
    step();
    seen[name] = [".range", "output"].map((part) => explorer.querySelector(part).textContent);
  }
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  const ink = pixels.filter((value, place) => place % 4 === 0 && value === 0x1a && pixels[place + 3] === 255);
  if (ink.length < canvas.width) faults.push("the waveform has no solid lines");
  return seen;
}

function checkStillPictures() {
  for (const figure of document.querySelectorAll(".live")) figure.classList.remove("live");
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")];
    const texts = labels.map((text) => [text.textContent.trim(), text.getBoundingClientRect()]);
    if (svg.querySelectorAll("rect, polyline").length < 3) faults.push("empty plot");
    for (const line of svg.querySelectorAll("polyline")) {
      const style = getComputedStyle(line);
      const isCrisp = style.shapeRendering === "crispedges" && style.vectorEffect === "non-scaling-stroke";
      if (!isCrisp) faults.push("soft line");
    }
    texts.forEach(([words, a], place) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(`cut off: ${words}`);
      for (const [others, b] of texts.slice(place + 1)) {
        const overlap = a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
        if (overlap) faults.push(`overlap: ${words} / ${others}`);
      }
    });
  }
}

const explored = explore();
if (document.querySelectorAll(".explorer").length !== document.querySelectorAll("[data-view]").length) {
  faults.push("a waveform cannot be explored");
}
checkStillPictures();
if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
for (const link of document.querySelectorAll("a")) {
  if (!document.getElementById(link.getAttribute("href").slice(1))) faults.push("dead link");
}
if (document.querySelector("injected, [onerror]")) faults.push("markup from a trace");

for (const search of document.querySelectorAll(".trace .filter input")) {
  search.value = "oe-w";
  search.dispatchEvent(new Event("input"));
}
const filtered = document.querySelector(".trace .filtered")?.querySelectorAll(".finding:not([hidden])") ?? [];
const result = {
  faults: [...new Set(faults)],
  plots: document.querySelectorAll("svg").length,
  firstFigureBottom: firstFigure?.bottom,
  openFolds,
  filtered: [...filtered].map((finding) => finding.dataset.words.split(" ")[1]),
  explored,
};
document.body.textContent = `RESULT ${JSON.stringify(result)} END`;
