// Scores that the reader pastes in: their finding, and the cautions about it.

import { CV, estimate, gainOf, worstBias } from "./arithmetic.js";
import { aboutHeaps } from "./heaps.js";

/** @param {number} share */
export const points = (share) => (100 * share).toFixed(1).replace(/^-0\.0$/, "0.0");

/** The finding for some scores at the paper's tuning, and the package's main cautions.
 * @param {number[]} scores @param {string[] | undefined} labels @param {number} factor */
export function analyse(scores, labels, factor) {
  const fit = estimate(scores, { factor, labels }), n = scores.length;
  const studies = new Set(labels).size, bias = worstBias(factor, fit.cutoff);
  const gains = Array.from({ length: 1001 }, (_, i) => gainOf(i * (CV + 1) / 1000, factor));
  const most = Math.min(Math.max(...gains), 1 - fit.power);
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
  ];
  const ends = [-1, 1].map((side) => {
    const end = Math.max(fit.gain + side * 1.959964 * fit.se, 0);
    return points(side * Math.ceil(1000 * side * end) / 1000); // rounded outwards
  });
  const interval = Number.isNaN(fit.se)
    ? "no interval is available"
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
