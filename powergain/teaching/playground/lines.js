// From pasted text to scores. It may be one column of scores, a score and then its study, or a
// table with one column headed as a t or a z. Anything else is refused, and nothing is guessed.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SCORE = /^\|?(abs[ _.])?[tz]([ _.-]?(stat|statistic|score|val|value|ratio)s?)?\|?$/i;
// A cell such as 0.12, (0.12), p < .05, ** or NA, which names no study.
const NO_STUDY = /^[^\p{L}\d]*(\d*[.,]\d+(e[+-]?\d+)?(?![\w/.-])|$)|[=<>]|^#?N\/?AN?$/iu;

/** @typedef {{refused: string, line?: number}} Refusal */

/** The mark that separates the columns on every line.
 * @param {string[]} lines @param {boolean} headed */
function separator(lines, headed) {
  if (lines.some((line) => line.includes("\t"))) return "\t";
  if (headed) return [";", ","].find((mark) => lines[0].includes(mark)) ?? " ";
  // Where no score has a decimal point, the comma in 2,31 is part of the score.
  const pointed = lines.some((line) => /^[ "+-]*\d*\.\d/.test(line));
  const afterScore = pointed ? /^ *[^ ;,]* *([;,])/ : /^ *[^ ;]* *(;)/;
  return lines[0].match(afterScore)?.[1] ?? " ";
}

/** A line's cells. Since a study's name may hold spaces, only the first space ends a cell.
 * @param {string} line @param {string} mark */
function split(line, mark) {
  const cells = mark === " " && !SCORE.test(line.trim())
    ? line.trim().replace(" ", "\n")
    : line.replace(/"[^"]*"|[\t;,]/g, (part) => part === mark ? "\n" : part);
  return cells.split("\n").map((cell) => cell.replaceAll('"', "").trim());
}

/** Whether too many scores are near 0 for any t-curve. Nulls have the most there: 68% within 1,
 * and 4% within 0.05. Exact zeros are left to the check for heaps.
 * @param {number[]} scores */
function tooSmall(scores) {
  const sizes = scores.filter(Boolean), n = sizes.length;
  if (n >= 2 && sizes.every((size) => size <= 1)) return true;
  return [[1, 0.75], [0.05, 0.08]].some(([limit, most]) =>
    sizes.filter((size) => size <= limit).length >
      n * most + 3 * Math.sqrt(n * most * (1 - most)) + 2
  );
}

/** The scores and their studies, or else the code of a refusal and the line that caused it.
 * @param {string} text
 * @returns {{scores: number[], labels?: string[], unused: string[]} | Refusal} */
export function readLines(text) {
  const typed = text.replace(/[−–]/g, "-").replace(/[^\S\t\n]+/g, " ").split("\n");
  const lines = typed.filter((line) => /[^\s,;]/.test(line));
  if (lines.length < 2) return { refused: "few" };
  /** @param {string} refused @param {string} line */
  const refuse = (refused, line) => ({ refused, line: typed.indexOf(line) + 1 });

  const headed = !/^[ "+-]*[.,]?\d/.test(lines[0]), mark = separator(lines, headed);
  const first = split(lines[0], mark);
  const names = headed ? first.slice(0, first.findLastIndex(Boolean) + 1) : ["t", "study"];
  if (!headed && !first[1]) names.pop();
  const [score, ...rivals] = [...names.keys()].filter((k) => SCORE.test(names[k]));
  const [study, ...others] = [...names.keys()].filter((k) => /^study$/i.test(names[k]));
  if (score === undefined || rivals.length || others.length) return refuse("heading", lines[0]);
  if (mark === " " && names[1]?.includes(" ")) return refuse("spaces", lines[0]);

  const rows = lines.slice(headed ? 1 : 0).map((line) => ({ line, cells: split(line, mark) }));
  const decimalCommas = !rows.some(({ cells }) => cells[score]?.includes("."));
  const scores = [], labels = [];
  for (const { line, cells } of rows) {
    if (cells.length < names.length || cells.slice(names.length).some(Boolean)) {
      return refuse("columns", line);
    }
    const number = decimalCommas ? cells[score].replace(",", ".") : cells[score];
    if (!NUMBER.test(number) || !Number.isFinite(+number)) return refuse("number", line);
    scores.push(Math.abs(+number));
    if (study === undefined) continue;
    // Under its heading a study may be numbered 1.2, which is otherwise taken for a result.
    const numbered = headed && /\d/.test(cells[study]);
    if (!numbered && NO_STUDY.test(cells[study])) return refuse("study", line);
    if (mark === " " && /\d\S* /.test(cells[study])) return refuse("spaces", line);
    labels.push(cells[study]);
  }
  if (scores.length < 2) return { refused: "few" };
  if (tooSmall(scores)) return { refused: "small" };
  if (scores.length >= 8 && scores.every(Number.isInteger)) return { refused: "whole" };
  if (new Set(labels).size === 1) return { refused: "alike" };
  const unused = names.filter((_, k) => k !== score && k !== study);
  return { scores, labels: labels.length ? labels : undefined, unused };
}
