// The spectral estimator at σ = 1, as in powergain/core. The tests hold it to the package.

export const CV = 1.96;

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {number[]} values */
export const mean = (values) => sum(values) / values.length;

/** @param {number} x */
export const density = (x) => Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);

/** The standard normal distribution function, by its Taylor series.
 * @param {number} x */
export function cdf(x) {
  if (Math.abs(x) > 8.3) return x > 0 ? 1 : 0;
  let total = 0;
  for (let term = x, k = 3; total + term !== total; term *= x * x / k, k += 2) total += term;
  return 0.5 + total * density(x);
}

/** The power that a study with true effect h gains from a larger sample.
 * @param {number} h @param {number} factor */
export function gainOf(h, factor) {
  const larger = Math.sqrt(factor) * h;
  return cdf(larger - CV) + cdf(-larger - CV) - (cdf(h - CV) + cdf(-h - CV));
}

/** He_0(x), ..., He_order(x), each of length 1.
 * @param {number} x @param {number} order */
function hermite(x, order) {
  const rows = [1, x];
  for (let j = 1; j < order; j++) {
    rows.push((x * rows[j] - Math.sqrt(j) * rows[j - 1]) / Math.sqrt(j + 1));
  }
  return rows;
}

/** The coefficients a_0, ..., a_J.
 * @param {number} factor @param {number} cutoff */
export function coefficients(factor, cutoff) {
  const middle = Math.sqrt(2 - 1 / factor);
  const today = hermite(CV, cutoff + 1);
  const larger = hermite(CV / Math.sqrt(factor) / middle, cutoff + 1);
  return Array.from(
    { length: cutoff + 1 },
    (_, j) => j % 2 ? 0 : 2 * (today[j + 1] - larger[j + 1] * middle ** (j + 1)) / Math.sqrt(j + 1),
  );
}

/** The kernel S(t).
 * @param {number} t @param {number[]} a */
export function kernel(t, a) {
  if (Math.abs(t) > 30) return 0;
  let total = a[0], previous = 0, current = 1;
  for (let j = 0; j + 2 < a.length; j += 2) { // Two steps of the recurrence at once.
    const next = (t * t - 2 * j - 1) * current - Math.sqrt(j * (j - 1)) * previous;
    previous = current;
    current = next / Math.sqrt((j + 1) * (j + 2));
    total += a[j + 2] * current;
  }
  return total * density(t);
}

/** The function E[S(h + Z)]: the gain that the kernel credits to a true effect.
 * @param {number[]} a */
export function blurred(a) {
  const shrunk = a.map((value, j) => value * Math.SQRT1_2 ** j);
  return (/** @type {number} */ h) => kernel(h * Math.SQRT1_2, shrunk) * Math.SQRT1_2;
}

/** The largest bias that the cutoff can cause.
 * @param {number} factor @param {number} cutoff */
export function worstBias(factor, cutoff) {
  const credited = blurred(coefficients(factor, cutoff));
  const effects = Array.from({ length: 8001 }, (_, i) => i * (CV + 10 * Math.SQRT2) / 8000);
  return Math.max(...effects.map((h) => Math.abs(credited(h) - gainOf(h, factor))));
}

/** The paper's rule for the cutoff.
 * @param {number} n */
export const defaultCutoff = (n) => Math.floor(Math.log(0.05 * n ** (-1 / 3)) / (-0.5 * Math.LN2));

/** What multiplying every score by c claims.
 * @param {number[]} scores @param {number} factor */
export const shortcut = (scores, factor) =>
  mean(scores.map((t) => +(Math.sqrt(factor) * Math.abs(t) > CV) - +(Math.abs(t) > CV)));

/**
 * The estimate, with the caliper if `correct`, and clustered if there are labels.
 * @param {number[]} signed
 * @param {{factor: number, cutoff?: number, correct?: boolean, labels?: string[]}} settings
 */
export function estimate(signed, { factor, cutoff, correct = true, labels }) {
  const t = signed.map(Math.abs), n = t.length, width = 2 * n ** (-1 / 3);
  const J = cutoff ?? defaultCutoff(n), a = coefficients(factor, J);
  const S = t.map((score) => kernel(score, a));
  const small = t.map((score) => +(score <= CV));
  const lower = t.map((score) => +(score <= CV && score > CV - width));
  const upper = t.map((score) => +(score > CV && score <= CV + width));
  const F = mean(small), below = mean(lower), above = mean(upper);

  const ratio = correct && below + above > 0 ? below / above : 1;
  const theta = Math.min(Math.max(ratio, 0.01), 100), total = 1 + (1 / theta - 1) * F;
  const own = S.map((value, i) => value * (small[i] ? 1 / theta : 1) / total);
  const Q = (mean(S.map((value, i) => value * small[i])) - F * mean(S)) / total ** 2;
  // An empty lower window makes this NaN, and so leaves no standard error.
  const m = correct
    ? own.map((x, i) => x + Q * (upper[i] - lower[i] * above / below) / below)
    : own;

  const centre = mean(m);
  let terms = m.map((value) => value - centre);
  if (labels) {
    const sums = new Map();
    labels.forEach((label, i) => sums.set(label, (sums.get(label) ?? 0) + terms[i]));
    terms = [...sums.values()];
  }
  return {
    gain: mean(own),
    se: factor > 1 ? Math.sqrt(sum(terms.map((term) => term * term))) / n : 0,
    theta,
    power: (1 - F) / total,
    cutoff: J,
    width,
    below: sum(lower),
    above: sum(upper),
  };
}
