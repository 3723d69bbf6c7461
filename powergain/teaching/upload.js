// The browser's half of the upload button. It checks a file's size before sending it,
// because Jupyter's server drops a larger message without a word.

/**
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(event: string, callback: () => void) => void} on
 * @property {(content: object, callbacks?: undefined, buffers?: ArrayBuffer[]) => void} send
 */

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const status = Object.assign(document.createElement("p"), { role: "status" });

  /** @param {string} text @param {() => void} onclick */
  const button = (text, onclick) =>
    Object.assign(document.createElement("button"), {
      className: "jupyter-button jupyter-widgets widget-button",
      textContent: text,
      onclick,
    });
  const choose = button("Upload", () => input.click());
  choose.classList.add("widget-upload");
  const forget = button("Forget the upload", () => model.send({}));

  input.onchange = async () => {
    const file = input.files?.[0];
    if (!file) return;
    const fits = file.size <= model.get("limit");
    const buffers = fits ? [await file.arrayBuffer()] : [];
    model.send({ name: file.name }, undefined, buffers);
    input.value = ""; // The same name can then be chosen again.
  };

  const show = () => {
    status.textContent = model.get("status");
    status.style.fontWeight = model.get("refused") ? "bold" : "";
  };
  model.on("change:status", show);
  model.on("change:refused", show);
  show();
  el.classList.add("mathjax_ignore");
  el.append(choose, forget, input, status);
}

export default { render };
