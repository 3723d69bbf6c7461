// The playground's controls, and what happens when they move.

import { estimate, gainOf, mean, shortcut, sum } from "./arithmetic.js";
import {
  answerPanel,
  BARS,
  BOX,
  covers,
  curvePanel,
  EFFECT_AXES,
  humpPanel,
  kernelPanel,
} from "./charts.js";
import { readLines } from "./lines.js";
import { drawScores, EFFECTS, PRESETS, sharesOf } from "./literature.js";
import { account, analyse, points, refusal } from "./pasted.js";

const PLUS_MINUS = "\u00a0±\u00a0"; // A line never breaks at it.
const OPENING = "Three spikes";
const COUNTS = [50, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 10000, 20000];

/** @param {string} name @param {string} label @param {number[]} range */
const dial = (name, label, [min, max, step]) =>
  `<label><span>${label}: <b data-shows="${name}"></b></span>
   <input type="range" name="${name}" min="${min}" max="${max}" step="${step}" autocomplete="off">
   </label>`;

/** @param {string} name @param {string} title @param {string} [inner] */
const panel = (name, title, inner = "") =>
  `<figure class="${name}"><figcaption>${title}</figcaption>
   <svg viewBox="0 0 ${BOX.width} ${BOX.height}" data-panel="${name}" aria-label="${title}"
   role="${inner ? "group" : "img"}">${inner}<g class="drawing"></g></svg></figure>`;

const bar = (/** @type {number} */ h) =>
  `<g class="bar" tabindex="0" role="slider" aria-label="Studies with a true effect of ${h}"
   aria-orientation="vertical" aria-valuemin="0" aria-valuemax="100">
   <rect class="track" x="${EFFECT_AXES.x(h) - 9}" y="${BARS.top}" width="18"
   height="${BARS.bottom - BARS.top}"/>
   <rect class="level" x="${EFFECT_AXES.x(h) - 9}" width="18"/>
   <text class="share" x="${EFFECT_AXES.x(h)}" text-anchor="middle"></text></g>`;

const MARKUP = `
  <div class="strip presets" role="group" aria-label="Presets">
    ${
  Object.keys(PRESETS).map((name) => `<button type="button" data-preset="${name}">${name}</button>`)
    .join("")
}
  </div>
  <div class="dials">
    ${dial("factor", "Multiplier", [1, 9, 0.1])}${dial("n", "Scores", [0, COUNTS.length - 1, 1])}
    ${dial("theta", "Publication θ", [0.1, 1, 0.05])}${dial("cutoff", "Cutoff J", [0, 30, 1])}
  </div>
  <div class="strip">
    <label><input type="checkbox" name="correct" autocomplete="off"> Correct for publication bias</label>
    <label><input type="checkbox" name="rule" autocomplete="off"> The paper’s cutoff</label>
  </div>
  <div class="panels">
    ${panel("effects", "True effects: drag the bars", EFFECTS.map(bar).join(""))}
    ${panel("curve", "The t-curve, and selection")}
    ${panel("kernel", "The kernel")}
    ${panel("answer", "The answer")}
  </div>
  <div class="strip">
    <button type="button" data-draws="1">Draw again</button>
    <button type="button" data-draws="100">Draw 100</button>
  </div>
  <p role="status" data-shows="tally"></p>
  <label class="paste"><span><b>Your own scores.</b> One t or z to a line, each followed by its
    study if you like. They do not leave this page.</span>
    <textarea rows="5" spellcheck="false" placeholder="2.31 Smith 2019&#10;-0.48 Smith 2019&#10;1.75 Lee 2021"></textarea>
  </label>
  <div role="status" data-shows="pasted"></div>
  <input name="saved" hidden>`;

/** The bias, spread and coverage of a pile of samples, with their Monte Carlo margins.
 * @param {ReturnType<typeof estimate>[]} draws @param {number} truth */
function describePile(draws, truth) {
  const count = draws.length, gains = draws.map((draw) => draw.gain), centre = mean(gains);
  const spread = Math.sqrt(sum(gains.map((gain) => (gain - centre) ** 2)) / (count - 1));
  const hits = sum(draws.map((draw) => +covers(draw, truth)));
  // Two more hits and two more misses (Agresti and Coull) keep the margin from vanishing.
  const padded = (hits + 2) / (count + 4);
  const margin = 196 * Math.sqrt(padded * (1 - padded) / (count + 4));
  const bias = `${points(centre - truth)}${PLUS_MINUS}${points(1.96 * spread / Math.sqrt(count))}`;
  const coverage = `${Math.round(100 * hits / count)}%${PLUS_MINUS}${Math.round(margin)}`;
  return ` Over ${count} samples: bias ${bias}, SD ${points(spread)}, coverage ${coverage}.`;
}

/** @param {{el: HTMLElement}} view */
function render({ el }) {
  el.classList.add("powergain-playground", "mathjax_ignore");
  el.dataset.lmSuppressShortcuts = "true"; // Keys typed here are not JupyterLab's shortcuts.
  el.innerHTML = MARKUP;
  /** @param {string} selector */
  const all = (selector) => /** @type {HTMLInputElement[]} */ ([...el.querySelectorAll(selector)]);
  /** @param {string} name */
  const input = (name) => all(`[name=${name}]`)[0];
  /** @param {string} name */
  const shows = (name) => all(`[data-shows=${name}]`)[0];
  /** @param {string} name @param {string} markup */
  const paint = (name, markup) => all(`[data-panel=${name}] .drawing`)[0].innerHTML = markup;

  const bars = all(".bar"), effects = all("[data-panel=effects]")[0], box = all("textarea")[0];
  let settings = PRESETS[OPENING], seed = 0, waiting = 0, dragging = false;
  /** @type {ReturnType<typeof estimate>[]} */
  let draws = [];

  /** Add up to `count` samples to the pile, as many as fit in one frame, and show them.
   * @param {number} count */
  function pileUp(count) {
    const start = performance.now(), shares = sharesOf(settings.heights);
    let scores;
    do {
      scores = drawScores(settings, seed + draws.length);
      draws.push(estimate(scores, settings));
    } while (--count > 0 && performance.now() - start < 15);
    const truth = sum(EFFECTS.map((h, k) => shares[k] * gainOf(h, settings.factor)));
    const claimed = shortcut(scores, settings.factor), last = draws[draws.length - 1];
    paint("curve", curvePanel(settings, scores));
    paint("answer", answerPanel(draws, truth, claimed));

    const margin = Number.isNaN(last.se)
      ? ", with no interval"
      : `${PLUS_MINUS}${points(1.96 * last.se)}`;
    shows("tally").textContent =
      `Truth ${points(truth)} points. Shortcut ${points(claimed)}. Estimate ${
        points(last.gain)
      }${margin}.` +
      (draws.length > 1 ? describePile(draws, truth) : "");
    shows("tally").ariaBusy = String(count > 0);
    cancelAnimationFrame(waiting);
    if (count > 0) waiting = requestAnimationFrame(() => pileUp(count));
  }

  /** Apply some changes. The pile starts again, from the same random numbers.
   * @param {Partial<import("./literature.js").Settings>} changes @param {string} [preset] */
  function update(changes, preset) {
    const before = settings.factor;
    settings = { ...settings, ...changes };
    input("saved").value = JSON.stringify({ settings, preset, seed });
    draws = [];
    pileUp(1);
    const { factor, n, theta, heights } = settings, cutoff = draws[0].cutoff;
    for (const [name, value] of Object.entries({ factor, n, theta, cutoff })) {
      input(name).value = String(name === "n" ? COUNTS.indexOf(value) : value);
      shows(name).textContent = input(name).ariaValueText = value.toLocaleString("en");
    }
    input("correct").checked = settings.correct;
    input("rule").checked = settings.cutoff === undefined;
    for (const button of all("[data-preset]")) {
      button.ariaPressed = String(button.dataset.preset === preset);
    }
    bars.forEach((each, k) => {
      const top = Math.min(EFFECT_AXES.y(heights[k]), BARS.bottom - 2);
      const [, level, label] = each.children, share = Math.round(100 * sharesOf(heights)[k]);
      level.setAttribute("y", String(top));
      level.setAttribute("height", String(BARS.bottom - top));
      label.setAttribute("y", String(top - 3));
      label.textContent = share ? String(share) : "";
      each.setAttribute("aria-valuenow", String(Math.round(100 * heights[k])));
      each.setAttribute("aria-valuetext", `${share}% of studies`);
    });
    paint("effects", humpPanel(factor, cutoff));
    paint("kernel", kernelPanel(factor, cutoff));
    if (factor !== before) readBox();
  }

  /** @param {number} k @param {number} height */
  function setBar(k, height) {
    const heights = settings.heights.with(k, Math.min(Math.max(+height.toFixed(3), 0), 1));
    if (sum(heights) > 0) update({ heights }); // A literature needs some studies.
  }

  function readBox() {
    /** @param {string} tag @param {string} textContent */
    const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    if (!box.value.trim()) return shows("pasted").replaceChildren();
    const read = readLines(box.value);
    if ("refused" in read) {
      const { template } = el.dataset; // Only a page of the website knows its address.
      const link = Object.assign(make("a", "template"), { href: template });
      const advice = make("p", "There is no estimate. For any other kind of sheet, use the ");
      advice.append(template ? link : "template", ".");
      const reason = make("p", refusal(read.refused, read.line, box.value));
      reason.dataset.refused = read.refused;
      return shows("pasted").replaceChildren(reason, advice);
    }
    const { scores, labels, unused } = read, notes = account(scores, labels, unused);
    const { finding, cautions } = analyse(scores, labels, settings.factor);
    const list = make("ul", "");
    list.append(...cautions.map((caution) => make("li", `Caution: ${caution}`)));
    shows("pasted").replaceChildren(make("p", notes), make("p", finding), list);
  }

  for (const name of ["factor", "theta", "cutoff"]) {
    input(name).oninput = () => update({ [name]: input(name).valueAsNumber });
  }
  input("n").oninput = () => update({ n: COUNTS[input("n").valueAsNumber] });
  input("correct").onchange = () => update({ correct: input("correct").checked });
  input("rule").onchange = () =>
    update({ cutoff: input("rule").checked ? undefined : draws[0].cutoff });
  for (const button of all("[data-draws]")) {
    button.onclick = () => pileUp(Number(button.dataset.draws));
  }
  box.oninput = readBox;
  box.onkeydown = (event) => { // JupyterLab cancels the browser's own line break within a cell.
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    box.setRangeText("\n", box.selectionStart ?? 0, box.selectionEnd ?? 0, "end");
    box.scrollTop += box.selectionEnd === box.value.length ? box.scrollHeight : 0;
    readBox();
  };

  effects.onpointerdown = effects.onpointermove = (event) => {
    const place = effects.getBoundingClientRect(), scale = BOX.width / place.width;
    const height = (BARS.bottom - (event.clientY - place.top) * scale) / (BARS.bottom - BARS.top);
    const across = ((event.clientX - place.left) * scale - BOX.left) / (BOX.right - BOX.left);
    if (event.type === "pointerdown") {
      // A drag starts on the bars. A mouse may also start on their labels, but a finger scrolls.
      const reach = event.pointerType === "mouse" ? 0.25 : 0.05;
      dragging = !event.button && across > 0 && height > -reach && height < 1 + reach;
      if (dragging) effects.setPointerCapture(event.pointerId);
    }
    if (!dragging) return;
    setBar(Math.min(Math.max(Math.floor(across * bars.length), 0), bars.length - 1), height);
  };
  effects.onlostpointercapture = () => dragging = false;
  effects.addEventListener("touchstart", (event) => dragging && event.preventDefault(), {
    passive: false,
  });
  bars.forEach((each, k) =>
    each.onkeydown = (event) => {
      const step = {
        ArrowUp: 0.05,
        ArrowRight: 0.05,
        ArrowDown: -0.05,
        ArrowLeft: -0.05,
        End: 1,
        Home: -1,
      }[event.key];
      if (!step) return;
      event.preventDefault();
      event.stopPropagation(); // A slide show would move on.
      setBar(k, settings.heights[k] + step);
    }
  );

  const presets = Object.entries(PRESETS);
  all("[data-preset]").forEach((button, i) =>
    button.onclick = () => {
      seed = 1000 * i;
      update(presets[i][1], presets[i][0]);
    }
  );
  // A link from another page, such as playground.html#true-nulls, opens that preset. One within
  // the page goes to its section, and leaves the settings alone.
  const linked = presets.find(([name]) =>
    location.hash === `#${name.toLowerCase().replaceAll(" ", "-")}`
  );
  all(`[data-preset="${linked?.[0] ?? OPENING}"]`)[0].click();
  if (linked) {
    const reveal = () => requestAnimationFrame(() => el.scrollIntoView());
    reveal();
    addEventListener("load", reveal, { once: true });
  }

  // On Back, the browser refills the text fields after this script has run. One of them holds
  // all the settings, since it would refill the dials but not the bars.
  function resume() {
    const saved = JSON.parse(input("saved").value);
    // A page that the browser kept alive needs no change, and keeps its pile of samples.
    if (input("saved").value !== JSON.stringify({ ...saved, settings, seed })) {
      ({ settings, seed } = saved);
      update({}, saved.preset);
    }
    readBox();
  }
  addEventListener("pageshow", () => setTimeout(resume));
}

export default { render };
