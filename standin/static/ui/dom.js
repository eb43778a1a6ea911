// Small tools for building the page. Text only ever becomes text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

const policy = /** @type {any} */ (window).trustedTypes?.createPolicy("standin", { createScriptURL: String });

/** @type {(url: string) => string} */
export const scriptURL = (url) => policy?.createScriptURL(url) ?? url;

/**
 * @param {EventTarget} target
 * @param {string[]} types
 */
export function first(target, ...types) {
  return new Promise((resolve) => types.forEach((type) => target.addEventListener(type, resolve, { once: true })));
}

/**
 * Puts an element in the page, out of sight, and waits for it to load or fail.
 * @param {HTMLElement} resource
 */
export function load(resource) {
  const settled = first(resource, "load", "error");
  resource.classList.add("unseen");
  document.body.append(resource);
  return settled;
}

let toastTimer = 0;

/**
 * Runs something that the user asked for, and says so if it fails.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    const toast = Object.assign(byId("toast"), { hidden: false });
    toast.textContent = `That did not work: ${error instanceof Error ? error.message : error}`;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (toast.hidden = true), 6000);
  }
}

/**
 * @param {string} title
 * @param {Node[]} content
 * @param {string} [confirm] the label of the main button, if there is one
 * @returns {Promise<boolean>} whether it was confirmed
 */
export function showDialog(title, content, confirm) {
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, confirm ? "Cancel" : "Close");
  const buttons = element("p", { className: "buttons" }, cancel);
  if (confirm) buttons.append(element("button", { className: "primary", value: "confirmed" }, confirm));
  const dialog = element("dialog", {}, element("form", { method: "dialog" }, element("h2", {}, title), ...content, buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "confirmed");
    };
  });
}

/**
 * Asks for some values.
 * @param {string} title
 * @param {Record<string, Partial<HTMLInputElement>>} fields by label
 * @returns {Promise<HTMLInputElement[] | null>} null if cancelled
 */
export async function ask(title, fields) {
  const inputs = Object.values(fields).map((properties) => element("input", { required: true, spellcheck: false, ...properties }));
  const labels = Object.keys(fields).map((label, i) => element("label", {}, label, inputs[i]));
  return (await showDialog(title, labels, "Apply")) ? inputs : null;
}
