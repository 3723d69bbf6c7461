// What is said of the scores that the reader pastes in: a refusal, or a finding and its cautions.

import { CV, estimate, gainOf, worstBias } from "./arithmetic.js";
import { aboutHeaps } from "./heaps.js";

/** The reason for each refusal of lines.js. @type {Record<string, string>} */
const REASONS = {
  few: "Paste at least two scores.",
  heading: "Start with a score, or with headings that are separated by tabs or commas. " +
    "Exactly one column must be headed as a t or a z, and at most one as “study”.",
  spaces: "Spaces do not show where these columns end. Separate them with tabs or commas.",
  columns: "Without a heading, give a score on every line, or a score and then its study on " +
    "every line. With one, give each line as many columns as the heading has.",
  number: "The score must be a plain number, with the same decimal mark as the others.",
  study: "The study is missing, or looks like another result.",
  small: "These look like p-values, effects or other numbers that are too small to be scores.",
  whole: "These are all whole numbers, so they do not look like t-scores or z-scores.",
  alike: "Every score has the same study. Remove it if the scores are independent.",
};

/** @param {string} code @param {number | undefined} line @param {string} text */
export function refusal(code, line, text) {
  if (!line) return REASONS[code];
  return `Line ${line}, “${text.split("\n")[line - 1].trim().slice(0, 40)}”: ${REASONS[code]}`;
}

/** How the lines were read, so that the reader can check it.
 * @param {number[]} scores @param {string[] | undefined} labels @param {string[]} unused */
export function account(scores, labels, unused) {
  const first = `The first score has size ${scores[0]}${
    labels ? `, in study “${labels[0]}”` : ""
  }.`;
  if (!unused.length) return first;
  const names = unused.map((name) => name ? `“${name}”` : "one with no heading").join(", ");
  const said = `${first} Columns that were not used: ${names}.`;
  if (labels) return said;
  return `${said} No column is headed “study”, so the scores are taken to be independent. ` +
    "If some share a study, give its column that heading, or the interval may be too narrow.";
}

/** @param {number} share */
export const points = (share) => (100 * share).toFixed(1).replace(/^-0\.0$/, "0.0");

/** The finding for some scores at the paper's tuning, and the package's main cautions.
 * @param {number[]} scores @param {string[] | undefined} labels @param {number} factor */
export function analyse(scores, labels, factor) {
  const fit = estimate(scores, { factor, labels }), n = scores.length;
  const studies = new Set(labels).size, bias = worstBias(factor, fit.cutoff);
  const gains = Array.from({ length: 1001 }, (_, i) => gainOf(i * (CV + 1) / 1000, factor));
  const ceiling = Math.max(...gains), most = Math.min(ceiling, 1 - fit.power);
  const published = scores.filter((t) => t > CV).length / n;
  const slack = (fit.se < 0.05 ? fit.se : 0.05) + 1e-9;
  const tally = new Map();
  for (const t of scores.filter((t) => Math.abs(t - CV) <= fit.width)) {
    tally.set(t.toFixed(9), (tally.get(t.toFixed(9)) ?? 0) + 1);
  }
  const pile = [...tally.values()].reduce((a, b) => Math.max(a, b), 0);

  /** @type {[boolean, string][]} */
  const rules = [
    [scores.every((t) => t > CV), "Every score is significant, so do not use this estimate."],
    [n < 50, `There are only ${n} scores, which is too few to describe a literature.`],
    [
      !!labels && studies < 20,
      `There are only ${studies} clusters, so the interval is unreliable.`,
    ],
    [
      Math.min(fit.below, fit.above) < 10,
      `The caliper is thin or empty (${fit.below} below, ${fit.above} above), so θ is poorly estimated.`,
    ],
    [
      pile >= Math.max(6, 1.5 * Math.sqrt(fit.below + fit.above)),
      `${pile} scores near 1.96 are equal. Such a pile-up comes from rounding, and passes for publication bias.`,
    ],
    [
      fit.gain < -slack || fit.gain > most + slack,
      `This estimate is impossible: the gain must be from 0 to ${points(most)} points.`,
    ],
    [
      fit.se > 0 && bias > 0.5 * fit.se,
      `The cutoff could bias it by up to ${points(bias)} points, which the interval leaves out.`,
    ],
    [
      fit.above > 0 && fit.theta > 1 && fit.power > 1.25 * published,
      "θ is far above 1, as if journals preferred insignificant results. The likely cause is a " +
      "steep t-curve, or else chance, so do not quote θ.",
    ],
  ];
  const ends = [-1, 1].map((side) => {
    const end = Math.max(fit.gain + side * 1.959964 * fit.se, 0);
    return points(side * Math.ceil(1000 * side * end) / 1000); // rounded outwards
  });
  const interval = Number.isNaN(fit.se)
    ? "no interval is available"
    : Math.max(-fit.gain, fit.gain - ceiling) > 1.959964 * fit.se + 1e-4
    ? "the model does not fit these scores, so no interval is given"
    : `95% interval: ${ends.join(" to ")}`;
  const size = labels ? `${n} scores in ${studies} studies` : `${n} independent scores`;
  return {
    finding: `From ${size}: with every sample ${factor} times as large, the gain is an estimated ` +
      `${points(fit.gain)} points (${interval}). θ = ${
        fit.theta.toFixed(2)
      } and J = ${fit.cutoff}.`,
    cautions: [
      ...aboutHeaps(scores, (each) => estimate(each, { factor }).gain),
      ...rules.filter(([applies]) => applies).map(([, message]) => message),
    ],
  };
}
