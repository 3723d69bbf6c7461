// Made-up literatures: the presets, and seeded samples from them.

import { CV, density, sum } from "./arithmetic.js";

export const EFFECTS = Array.from({ length: 13 }, (_, i) => i / 2);

/**
 * @typedef {object} Settings
 * @property {number[]} heights The bar of each effect, from 0 to 1. Shares are in proportion.
 * @property {number} factor
 * @property {number} n
 * @property {number} theta
 * @property {number} [cutoff] Left out for the paper's rule.
 * @property {boolean} correct
 */

/** @param {Record<number, number>} bars @param {Partial<Settings>} changes @returns {Settings} */
const preset = (bars, changes = {}) => ({
  heights: EFFECTS.map((h) => bars[h] ?? 0),
  ...{ factor: 2, n: 2000, theta: 1, cutoff: undefined, correct: true, ...changes },
});

/** Each name is also a heading of the playground's page, which the chapters link to. */
export const PRESETS = {
  "Middling effects": preset({ 1.5: 0.25, 2: 1, 2.5: 0.25 }),
  "None or large": preset({ 0: 1, 4: 0.1, 4.5: 0.22, 5: 0.36, 5.5: 0.22, 6: 0.1 }),
  "True nulls": preset({ 0: 1 }),
  "Three spikes": preset({ 0: 1, 2: 0.6, 4.5: 0.4 }),
  "A high cutoff": preset({ 0: 1, 2: 0.25 }, { n: 500, cutoff: 22 }),
  "A file drawer": preset({ 0: 1, 1: 0.6, 2: 1, 3: 0.6, 4: 0.1 }, {
    n: 3000,
    theta: 0.5,
    cutoff: 16,
    correct: false,
  }),
  "A low cutoff": preset({ 1: 1 }, { n: 500, cutoff: 6 }),
};

/** @param {number[]} heights */
export const sharesOf = (heights) => heights.map((height) => height / sum(heights));

/** The density of |t| among all the studies that are run.
 * @param {number} t @param {number[]} shares */
export const tCurve = (t, shares) =>
  sum(EFFECTS.map((h, k) => shares[k] * (density(t - h) + density(t + h))));

/** Uniform numbers in (0, 1): a counter, scrambled by multiplying and shifting.
 * @param {number} seed */
function uniforms(seed) {
  let state = Math.imul(seed + 1, 0x2c9277b5);
  return () => {
    state = state + 0x9e3779b9 | 0;
    let x = Math.imul(state ^ state >>> 16, 0x85ebca6b);
    x = Math.imul(x ^ x >>> 13, 0xc2b2ae35);
    return (((x ^ x >>> 16) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Published scores, without their signs.
 * @param {Settings} settings @param {number} seed */
export function drawScores({ heights, n, theta }, seed) {
  const random = uniforms(seed), total = sum(heights), scores = [];
  while (scores.length < n) {
    let k = 0, left = random() * total;
    while ((left -= heights[k]) > 0 && k < heights.length - 1) k++;
    const noise = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
    const t = Math.abs(EFFECTS[k] + noise);
    if (random() < theta || t > CV) scores.push(t);
  }
  return scores;
}
