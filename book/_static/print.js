// A page prints in the light theme, with its asides open, and is then put back as it was.
// book.css does the rest, but a style can neither change the theme nor open a <details>.

{
  // Not the code behind a figure, and not a solution.
  const ASIDES = "article details:not([open], .tag_hide-input > *, .tag_solution > *)";
  const root = document.documentElement;
  /** @type {{theme?: string, folded: HTMLDetailsElement[]} | undefined} */
  let screen;

  const toPaper = () => {
    if (screen) return;
    const folded = /** @type {HTMLDetailsElement[]} */ ([...document.querySelectorAll(ASIDES)]);
    screen = { theme: root.dataset.theme, folded };
    root.dataset.theme = "light";
    for (const box of folded) box.open = true;
  };

  const toScreen = () => {
    if (!screen) return;
    root.dataset.theme = screen.theme;
    for (const box of screen.folded) box.open = false;
    screen = undefined;
  };

  addEventListener("beforeprint", toPaper);
  addEventListener("afterprint", toScreen);
  // A preview of the print styles sends neither event.
  matchMedia("print").addEventListener("change", ({ matches }) => matches ? toPaper() : toScreen());
}
