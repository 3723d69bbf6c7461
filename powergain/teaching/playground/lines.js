// From pasted text to scores. What is in doubt is a problem, and any problem stops the estimate.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
// A line with a cell such as 2.31, and one with a cell such as 2,31.
const WITH_POINT = /(^|[\t;,"]) *-?\d*\.\d+(e[+-]?\d+)?($|[\s;,"])/i;
const WITH_COMMA = /(^|[\t;"]) *-?\d*,\d+(e[+-]?\d+)?($|[\s;"]|,\D)/i;
// A cell such as 0.12, (0.12), p < .05 or **, which names no study.
const RESULT = /^[^\p{L}\d]*(p\W+)?\d*[.,]\d+(e[+-]?\d+)?(?![\w/.-])|^[*†]+$/iu;

// What a heading can say of its column, once it is in lower case and its words are apart.
const P_VALUE = /\b(p|pr|prob\w*|pval\w*|pv|sig|signif\w*|q|fdr)\b/;
const SCORE = /\b[tz](stat|statistic|score|val|value|ratio)?s?\b/;
const STUDY = /\b(stud|article|paper|cluster|author)/;
const OTHER = new RegExp(
  "^(b|beta|coef\\w*|est|estimate|effect|es|d|g|r|corr\\w*|cohen\\w*|hedges|fisher\\w*|smd|md|" +
    "or|rr|hr|odds|log\\w*|ln\\w*|mean|yi|vi|se|sei|sd|std\\w*|standard|var\\w*|f|chi\\w*|χ|" +
    "n|df|size|sample|year)s?( |$)",
);

const ASK_FOR_SCORES = "Paste t-scores or z-scores, or use the template, which converts them.";
const REASONS = {
  marks: "its decimal mark may not be that of the other lines. Use the same mark on every line.",
  number: "its score is not a plain number. Put the score first, with nothing attached.",
  result: "its study looks like another result. Give one score a line, and then its study.",
  unlabelled: "it has no study. Give one on every line, or on none.",
  wide: "it has more columns than the heading.",
};

/** @typedef {{line: number, typed: string, cells: string[], spaced: boolean}} Row */

/** A line's cells. Where spaces separate them, all after the first cell is one label.
 * @param {string} text */
function split(text) {
  const numberThenSpace = /^ *[+-]?[\d.]+ +[^\s,;]/.test(text);
  const marks = numberThenSpace ? ["\t"] : ["\t", ";", ","];
  const mark = marks.find((each) => text.replace(/"[^"]*"/g, "").includes(each));
  const cells = mark
    ? text.replace(/"[^"]*"|./g, (part) => part === mark ? "\n" : part).split("\n")
    : text.trim().split(/(?<=^"[^"]*"|^[^\s"]+)\s+/);
  const tidy = cells.map((cell) => cell.replaceAll('"', "").replace(/\s+/g, " ").trim());
  return { cells: tidy.slice(0, tidy.findLastIndex(Boolean) + 1), spaced: !mark };
}

/** The lines that are not empty, in cells, and those whose decimal mark is the rarer one.
 * @param {string} text */
function tabulate(text) {
  const lines = text.split(/\r\n|\r|\n/).map((typed, i) => ({
    line: i + 1,
    typed,
    plain: typed.replace(/[−–]/g, "-").replace(/[^\S\t]/g, " "),
  }));
  const pointed = lines.filter(({ plain }) => WITH_POINT.test(plain));
  const commaed = lines.filter(({ plain }) => WITH_COMMA.test(plain) && !WITH_POINT.test(plain));
  const decimalCommas = commaed.length > pointed.length;
  // Among lines such as 2.31,7 the line 2,7 is a whole number and its study.
  const commasSeparate = pointed.some(({ plain }) => /^[^\t;]*(\.\d+,|,-?\d*\.\d)/.test(plain));
  const odd = decimalCommas ? pointed : commasSeparate ? [] : commaed;
  const rows = lines.map(({ line, typed, plain }) => ({
    line,
    typed: typed.trim(),
    ...split(decimalCommas ? plain.replace(/(?<![\p{L}."]),(?=\d)/gu, ".") : plain),
  }));
  return {
    rows: rows.filter((row) => row.cells.length),
    odd: new Set(odd.map(({ line }) => line)),
    decimalCommas,
  };
}

/** Which columns hold the score and the study. With no names, they are the first two.
 * @param {string[]} heading */
function chooseColumns(heading) {
  const names = heading.map((name) => name.toLowerCase().replace(/[^\p{L}]+/gu, " ").trim());
  /** @param {number} k */
  const isOther = (k) => P_VALUE.test(names[k] ?? "") || OTHER.test(names[k] ?? "");
  /** @param {RegExp} pattern */
  const find = (pattern) => names.findIndex((name, k) => pattern.test(name) && !isOther(k));
  const named = find(STUDY);
  const score = find(SCORE) >= 0 ? find(SCORE) : Number(named === 0 && names.length > 1);
  const usable = score === 0 && !isOther(1) && !SCORE.test(names[1] ?? "");
  const studyIsNamed = named >= 0 && named !== score;
  return {
    score,
    study: studyIsNamed ? named : usable ? 1 : -1,
    studyIsNamed,
    headedP: P_VALUE.test(names[score] ?? ""),
    headedOther: isOther(score),
  };
}

/** Whether too many values are near 0 for any t-curve. Nulls have the most there: 68% within 1,
 * and 4% within 0.05. Exact zeros are left to the check for heaps.
 * @param {number[]} values */
function tooSmall(values) {
  const sizes = values.filter(Boolean), n = sizes.length;
  if (n >= 2 && sizes.every((size) => size <= 1)) return true;
  return [[1, 0.75], [0.05, 0.08]].some(([limit, most]) =>
    sizes.filter((size) => size <= limit).length >
      n * most + 3 * Math.sqrt(n * most * (1 - most)) + 2
  );
}

/** Whether labels such as "S1 120" are a study and more: their first words repeat far more often.
 * @param {string[]} labels */
function runTogether(labels) {
  const dated = labels.filter((label) => /^\D+(19|20)\d\d[a-z]?\)?$/.test(label));
  return dated.length < labels.length / 2 && [1, 2, 3, 4].some((words) => {
    const starts = new Set(labels.map((label) => label.split(" ", words).join(" "))).size;
    return starts > 1 && starts <= 0.6 * new Set(labels).size;
  });
}

/** One sentence for all the lines that have one fault.
 * @param {Row[]} rows @param {string} why */
function refusal([first, ...others], why) {
  const more = others.length > 3 ? ` and ${others.length - 3} more` : "";
  const lines = others.slice(0, 3).map((row) => row.line).join(", ");
  const also = lines && ` The same goes for line${others.length > 1 ? "s" : ""} ${lines}${more}.`;
  return `Line ${first.line}, “${first.typed.slice(0, 40)}”: ${why}${also}`;
}

/** One score a line, then optionally its study. The notes say how the lines were read.
 * @param {string} text */
export function readLines(text) {
  const { rows, odd, decimalCommas } = tabulate(text);
  const hasHeading = rows.length > 1 && !/^\P{L}*\d|\.\d/u.test(rows[0].cells.join(" "));
  const heading = hasHeading ? rows.shift() : undefined;
  const width = rows.reduce((most, row) => Math.max(most, row.cells.length), 0);
  const names = heading?.spaced && width === 1 ? [heading.typed] : heading?.cells ?? [];
  const { score, study, studyIsNamed, headedP, headedOther } = chooseColumns(names);
  const labelled = studyIsNamed || rows.some((row) => row.cells[study]);
  const labels = labelled ? rows.map((row) => row.cells[study] ?? "") : undefined;
  const values = rows.map((row) => Number(row.cells[score]));

  /** @param {Row} row @param {number} i */
  function fault({ line, cells }, i) {
    if (odd.has(line)) return REASONS.marks;
    if (names.length > 1 && cells.length > names.length) return REASONS.wide;
    if (!NUMBER.test(cells[score]) || !Number.isFinite(values[i])) return REASONS.number;
    if (labels && !labels[i]) return REASONS.unlabelled;
    return labels && !studyIsNamed && RESULT.test(labels[i]) ? REASONS.result : "";
  }
  const faults = rows.map(fault);
  const refusals = [...new Set(faults)].filter(Boolean)
    .map((why) => refusal(rows.filter((_, i) => faults[i] === why), why));
  // A line that is refused, such as p < .05, still shows what kind of numbers these are.
  const seen = rows.map((row) =>
    Number(row.cells.slice(score).join(" ").match(/(?<!\w)\d*\.?\d+(e[+-]?\d+)?/i)?.[0])
  );
  const rest = rows[0]?.cells[1];
  const unclear = labels ? runTogether(labels) : rest && STUDY.test(names[1]?.toLowerCase());

  /** The first that applies is shown. @type {[unknown, string][]} */
  const doubts = [
    [headedOther && !headedP, `“${names[score]}” does not name a t or a z. ${ASK_FOR_SCORES}`],
    [
      headedP || tooSmall(seen),
      `These look like p-values, or other numbers that are too small to be scores. ${ASK_FOR_SCORES}`,
    ],
    [refusals.length, ""], // The refused lines come before the doubts below.
    [rows.length < 2, "Paste at least two scores."],
    [
      rows.length >= 8 && values.every(Number.isInteger),
      "Every score is a whole number. Put the column of scores first, with its decimals.",
    ],
    [
      new Set(labels).size === 1,
      "Every score has the same label. Remove the labels if the scores are independent.",
    ],
    [
      rows[0]?.spaced && unclear,
      `It is not clear how much of “${rest}” is the study. Put commas between the columns.`,
    ],
  ];
  const doubt = doubts.find(([applies]) => applies)?.[1];
  const unused = [...Array(width).keys()].filter((k) => k !== score && k !== study)
    .map((k) => names[k] ? `“${names[k]}”` : `number ${k + 1}`);
  const notes = [
    heading && `Line ${heading.line}, “${heading.typed.slice(0, 40)}”, was taken as a heading.`,
    decimalCommas && "Commas were read as decimal marks.",
    `Line ${rows[0]?.line} gave the score ${values[0]}${
      labels ? `, in study “${labels[0]}”` : ""
    }.`,
    unused.length && `Columns that were not used: ${unused.join(", ")}.`,
  ];
  return {
    scores: values.map(Math.abs),
    labels,
    problems: doubt ? [doubt] : refusals,
    notes: notes.filter(Boolean).join(" "),
  };
}
