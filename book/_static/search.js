// A search result opens at its passage, with the words highlighted and its box unfolded.
//
// Sphinx has a highlighter, but the theme turns it off. It also misses other forms of a word,
// and breaks a formula that holds one. So the query travels in each result's link.

{
  const WORD = /[\p{L}\p{N}_]+/gu;
  const PASSAGE = "p, li, dt, dd, tr, pre, h1, h2, h3, h4, div";
  const NOT_TEXT = "script, style, svg, mjx-container, button, textarea, .hide > summary";

  // Sphinx's own, from language_data.js.
  const sphinx = /** @type {{stopwords: string[], Stemmer: new () => Stemmer}} */ (
    /** @type {unknown} */ (globalThis)
  );
  /** @typedef {{stemWord: (word: string) => string}} Stemmer */

  /** @param {Element} results @param {string} query */
  const addQueryToLinks = (results, query) => {
    new MutationObserver(() => {
      for (const link of results.querySelectorAll("a")) {
        link.search = new URLSearchParams({ highlight: query }).toString();
      }
    }).observe(results, { childList: true, subtree: true });
  };

  /** Every word that a reader could see, once its box is open.
   * @param {Element} article */
  const wordsOf = (article) => {
    const words = [], walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const node = /** @type {Text} */ (walker.currentNode);
      if (node.parentElement?.closest(NOT_TEXT)) continue;
      for (const { 0: word, index } of node.data.matchAll(WORD)) words.push({ node, index, word });
    }
    return words;
  };

  /** Highlight what the search matched: a word with a term's stem or, failing that, any word
   * that holds the stem. The marks are returned in order.
   * @param {Element} article @param {string} query */
  const highlight = (article, query) => {
    const stemmer = new sphinx.Stemmer(), words = wordsOf(article);
    const stems = words.map(({ word }) => stemmer.stemWord(word.toLowerCase()));
    const terms = (query.toLowerCase().match(WORD) ?? [])
      .filter((word) => !sphinx.stopwords.includes(word) && !/^\d+$/.test(word))
      .map((word) => stemmer.stemWord(word));
    const parts = terms.filter((term) => term.length > 2 && !stems.includes(term));
    const marks = [];
    for (let i = words.length - 1; i >= 0; i--) { // A mark moves only the words after it.
      const term = terms.includes(stems[i]) ? stems[i] : parts.find((x) => stems[i].includes(x));
      if (!term) continue;
      const { node, index, word } = words[i], range = new Range();
      const mark = Object.assign(document.createElement("span"), { className: "highlighted" });
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      range.surroundContents(mark);
      marks.unshift({ mark, term, passage: mark.closest(PASSAGE) ?? article });
    }
    return marks;
  };

  /** The first mark of the passage that has the whole query, or else most of its terms. Among
   * equals, prose comes before code, and a solution is not given away.
   * @param {ReturnType<typeof highlight>} marks @param {string} query */
  const best = (marks, query) => {
    /** @param {string | null} text */
    const plain = (text) => ` ${text?.toLowerCase().match(WORD)?.join(" ")} `;
    const ranked = [...new Set(marks.map(({ passage }) => passage))].map((passage) => {
      const own = marks.filter((each) => each.passage === passage);
      let rank = 8 * new Set(own.map(({ term }) => term)).size;
      if (plain(passage.textContent).includes(plain(query))) rank += 4;
      if (!passage.closest(".solution, .tag_solution")) rank += 2;
      if (!passage.closest("pre")) rank += 1;
      return { mark: own[0].mark, rank };
    });
    return ranked.sort((a, b) => b.rank - a.rank).at(0)?.mark;
  };

  /** @param {Element} mark */
  const unfold = (mark) => {
    for (let box = mark.parentElement; box; box = box.parentElement) {
      if (box instanceof HTMLDetailsElement) box.open = true;
      if (box.matches(".toggle-hidden")) box.querySelector("button")?.click();
    }
  };

  /** @param {Element} article @param {string} query */
  const openAtPassage = async (article, query) => {
    // Until the formulas are set, they are text, and the passage has no final place.
    await Reflect.get(globalThis, "MathJax")?.startup?.promise;
    await document.fonts.ready;
    // A result that names a section or a function leads there.
    const target = document.querySelector(":target") ?? article;
    const marks = highlight(article, query).filter(({ mark }) => target.contains(mark));
    const mark = target === article ? best(marks, query) : marks[0]?.mark;
    if (!mark) return;
    unfold(mark);
    mark.scrollIntoView({ block: "center", behavior: "instant" });
  };

  const address = new URL(location.href);
  document.addEventListener("DOMContentLoaded", () => {
    const results = document.querySelector("#search-results");
    if (results) addQueryToLinks(results, address.searchParams.get("q") ?? "");
  });
  addEventListener("load", () => {
    const article = document.querySelector("article"),
      query = address.searchParams.get("highlight");
    if (!article || !query) return;
    // After Back or a reload, the reader should be where they had scrolled to.
    address.searchParams.delete("highlight");
    history.replaceState(history.state, "", address);
    openAtPassage(article, query);
  });
}
