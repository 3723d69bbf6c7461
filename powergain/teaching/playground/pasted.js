// Scores that the reader pastes in: reading them, and saying what is amiss.

import { CV, estimate, gainOf, worstBias } from "./arithmetic.js";
import { aboutHeaps } from "./heaps.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** @param {number} share */
export const points = (share) => (100 * share).toFixed(1).replace(/^-0\.0$/, "0.0");

/** One score a line, then optionally its study. Every other line is a problem.
 * @param {string} text */
export function readLines(text) {
  /** @type {{line: number, typed: string, score: string, label: string}[]} */
  const rows = [];
  /** @type {string[]} */
  const problems = [];
  /** @param {{line: number, typed: string}} row @param {string} why */
  const refuse = ({ line, typed }, why) =>
    problems.push(`Line ${line}, “${typed.slice(0, 40)}”: ${why}`);

  text.split(/\r\n|\r|\n/).forEach((raw, i) => {
    const typed = raw.trim(), row = { line: i + 1, typed };
    const [, first, label] = typed.match(/^([^\s,;]*)[\s,;]*(.*)$/s) ?? ["", "", ""];
    const score = first.replace(/^[−–]/, "-");
    if (!typed) return;
    if (/^[−–+-]?\d+,\d/.test(typed)) {
      refuse(row, "that comma could be a decimal mark. Use a point, or a space before a label.");
    } else if (!NUMBER.test(score)) {
      refuse(
        row,
        "it does not start with a plain number. Put the score first, and remove headings.",
      );
    } else if (/^[−–+-]?\d*[.,]\d+($|[\s,;])/.test(label)) {
      refuse(row, "its label looks like another score. Give one score a line, before its label.");
    } else rows.push({ ...row, score, label: label.replace(/\s+/g, " ") });
  });
  const labelled = rows.some((row) => row.label);
  for (const row of rows) {
    if (labelled && !row.label) refuse(row, "it has no study label, though other lines do.");
  }
  const labels = labelled ? rows.map((row) => row.label) : undefined;
  if (!problems.length && rows.length < 2) problems.push("Paste at least two scores.");
  else if (!problems.length && labels && new Set(labels).size === 1) {
    problems.push(
      "Every score has the same label. Remove the labels if the scores are independent.",
    );
  }
  return { scores: rows.map((row) => Math.abs(Number(row.score))), labels, problems };
}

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
    [n >= 8 && scores.every((t) => t <= 1), "These look like p-values, not t-scores."],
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
  const ends = [-1, 1].map((side) => points(Math.max(fit.gain + side * 1.959964 * fit.se, 0)));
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
