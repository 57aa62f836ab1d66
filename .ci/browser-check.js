// @ts-check
// The part of browser-check that runs in the browser. It prints lines that begin with "check: ".

const WIDTHS = [360, 768, 1280];
const LEAST_FONT_PIXELS = 8.5;

/** @type {(a: DOMRect, b: DOMRect) => boolean} */
const overlap = (a, b) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;

/** @type {(outer: DOMRect, inner: DOMRect) => boolean} */
const contains = (outer, inner) =>
  inner.left > outer.left - 0.5 && inner.right < outer.right + 0.5 &&
  inner.top > outer.top - 0.5 && inner.bottom < outer.bottom + 0.5;

/** @param {SVGSVGElement} svg @returns {Generator<string>} */
function* plotFaults(svg) {
  const name = svg.parentElement?.dataset.plot;
  const frame = svg.getBoundingClientRect();
  const scale = frame.width / svg.viewBox.baseVal.width;
  const labels = [...svg.querySelectorAll("text")].map((element) => ({
    text: element.textContent?.trim(),
    box: element.getBoundingClientRect(),
    pixels: scale * Number(element.getAttribute("font-size")),
  }));
  for (const [i, { text, box, pixels }] of labels.entries()) {
    if (!contains(frame, box)) yield `${name}: "${text}" is clipped`;
    if (pixels < LEAST_FONT_PIXELS) yield `${name}: "${text}" is too small`;
    for (const other of labels.slice(0, i)) {
      if (overlap(box, other.box)) yield `${name}: "${text}" overlaps "${other.text}"`;
    }
  }
  if (!labels.some(({ text }) => /\(.+\)$/.test(text ?? ""))) yield `${name}: no axis has a unit`;
}

/** @param {Document} page @param {string} file @returns {Generator<string>} */
function* pageFaults(page, file) {
  const root = page.documentElement;
  if (root.scrollWidth > root.clientWidth) yield "the page scrolls sideways";
  if (!page.querySelector("table, svg, article, .findings, .alert")) yield "the page shows nothing";
  for (const frame of root.clientWidth > 1200 ? page.querySelectorAll(".scroll") : []) {
    if (frame.scrollWidth > frame.clientWidth) yield `${frame.parentElement?.id} is cut off`;
  }
  for (const element of page.querySelectorAll("script, link, [src], [href]:not(a)")) {
    yield `<${element.localName}> runs or loads something`;
  }
  for (const link of page.querySelectorAll("a:not(.log)")) {
    const href = link.getAttribute("href") ?? "";
    const { pathname, hash } = new URL(href, `file:///${file}`);
    const target = files.get(pathname.slice(1));
    const exists = hash ? new RegExp(` id="?${hash.slice(1)}[">]`).test(target ?? "") : target !== undefined;
    if (!exists) yield `the link ${href} leads nowhere`;
  }
  const plots = [...page.querySelectorAll("svg")];
  const names = plots.map((svg) => svg.parentElement?.dataset.plot);
  if (new Set(names).size < names.length) yield "two plots share a file";
  for (const svg of plots) yield* plotFaults(svg);
}

/** @param {string} html @param {number} width @returns {Document} */
function layOut(html, width) {
  const frame = document.body.appendChild(document.createElement("iframe"));
  frame.style.cssText = `width: ${width}px; height: 800px; border: 0`;
  frame.sandbox.add("allow-same-origin");
  const page = /** @type {Document} */ (frame.contentDocument);
  page.write(html);
  page.close();
  return page;
}

/** Shows that the check can fail, on a page with one fault of each kind. */
function missesPlantedFaults() {
  const labels = '<text x="-9" y="9" font-size="5">label</text>'.repeat(2);
  const html = `<div class="scroll"><p style="width: 1999px"><a href="no.html"></a>
    <svg width="50" viewBox="0 0 50 50">${labels}</svg>`;
  const found = [...pageFaults(layOut(html, 1280), "index.html")].join();
  const planted = ["sideways", "cut off", "nowhere", "clipped", "too small", "overlaps", "unit"];
  return !planted.every((fault) => found.includes(fault));
}

/** @type {(encoded: string) => string} */
const decode = (encoded) =>
  new TextDecoder().decode(Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0)));

/** The report's files by path. Only the pages have their text. */
const files = new Map(
  [...document.querySelectorAll("[data-file]")].map((element) => [
    element.getAttribute("data-file") ?? "",
    decode(element.textContent ?? ""),
  ]),
);
const pages = [...files].filter(([file]) => file.endsWith(".html"));
const faults = missesPlantedFaults() ? ["the check misses its planted faults"] : [];
let plots = 0;
for (const [file, html] of pages) {
  for (const width of WIDTHS) {
    const page = layOut(html, width);
    faults.push(...[...pageFaults(page, file)].map((fault) => `${file} at ${width} px: ${fault}`));
    if (width === WIDTHS[0]) plots += page.querySelectorAll("svg").length;
    page.defaultView?.frameElement?.remove();
  }
}
const passed = `passed with ${pages.length} pages and ${plots} plots at ${WIDTHS.join(", ")} px`;
const lines = faults.length ? faults : [passed];
document.body.textContent = lines.map((line) => `\ncheck: ${line}`).join("") + "\n";
