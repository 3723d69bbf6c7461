// The browser's half of the upload button. Jupyter drops a message without a word if it is too
// large, or if the kernel was restarted. So this checks a file's size, and waits for a receipt.

/**
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(event: string, callback: () => void) => void} on
 * @property {(content: object, callbacks?: undefined, buffers?: ArrayBuffer[]) => void} send
 */

/** The request that awaits its receipt, for each folder. It outlives the button that made it.
 * @type {Map<string, {id: string, what: string}>} */
const awaited = /** @type {any} */ (globalThis).powergainAwaited ??= new Map();

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const folder = model.get("folder");
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const status = Object.assign(document.createElement("p"), { role: "status" });

  function show() {
    if (awaited.get(folder)?.id === model.get("receipt")) awaited.delete(folder);
    const request = awaited.get(folder);
    status.textContent = request
      ? `${request.what} has NOT ARRIVED, so no result below takes account of it. If this ` +
        "message stays, as it does after a restart of the kernel, run the cells down to this " +
        "one first, and then try again."
      : model.get("status");
    status.style.fontWeight = request || model.get("refused") ? "bold" : "";
  }

  /** Upload a file, or with none, forget the upload.
   * @param {File} [file] */
  async function send(file) {
    const id = String(Math.random());
    awaited.set(folder, { id, what: file?.name ?? "The request to forget the upload" });
    show();
    const buffers = file && file.size <= model.get("limit") ? [await file.arrayBuffer()] : [];
    model.send(file ? { id, name: file.name } : { id }, undefined, buffers);
  }

  /** @param {string} text @param {() => void} onclick */
  const button = (text, onclick) =>
    Object.assign(document.createElement("button"), {
      className: "jupyter-button jupyter-widgets widget-button",
      textContent: text,
      onclick,
    });
  const choose = button("Upload", () => input.click());
  choose.classList.add("widget-upload");
  const forget = button("Forget the upload", () => send());

  input.onchange = () => {
    if (input.files?.length) send(input.files[0]);
    input.value = ""; // The same name can then be chosen again.
  };

  for (const name of ["status", "refused", "receipt"]) model.on(`change:${name}`, show);
  show();
  el.classList.add("mathjax_ignore");
  el.append(choose, forget, input, status);
}

export default { render };
