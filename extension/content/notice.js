// Draws one notice at a time in the page. Styles go through the CSS object model, which no
// content security policy restricts, and all text goes through textContent.
"use strict";

/** @typedef {{label: string, run: (button: HTMLButtonElement) => unknown}} NoticeAction */

class NoticeBoard {
  static COLOURS = { warning: "#b26a00", confirm: "#b26a00", ask: "#b26a00", stopped: "#c5221f", fatal: "#c5221f" };

  /** @type {HTMLDialogElement | undefined} */
  #shown;
  /** @type {HTMLElement | undefined} */
  #host;
  /** Editors have their controls at the top and on the right, and in a narrow window along the bottom. */
  #corner = NoticeBoard.#element("div", "position:fixed;left:16px;bottom:64px;z-index:2147483647");

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag @param {string} style @param {string} [text]
   */
  static #element(tag, style, text) {
    const element = document.createElement(tag);
    element.style.cssText = style;
    if (text) element.textContent = text;
    return element;
  }

  #attach() {
    if (!this.#host) {
      this.#host = NoticeBoard.#element("div", "all:initial");
      this.#host.id = "inkveil-notices";
      this.#host.attachShadow({ mode: "open" }).append(this.#corner);
      // The editor must not take keys that are meant for a notice.
      for (const type of ["keydown", "keyup", "keypress", "copy"]) {
        this.#host.addEventListener(type, (event) => event.stopPropagation());
      }
    }
    if (!this.#host.isConnected) document.documentElement.append(this.#host);
  }

  /**
   * Shows a notice in place of any other.
   * @param {Notice} notice
   * @param {NoticeAction[]} actions
   * @param {{unsaved?: string, onEscape?: () => void}} options with onEscape it covers the editor
   */
  show(notice, actions, { unsaved, onEscape }) {
    const element = NoticeBoard.#element;
    this.hide();
    this.#attach();
    const box = element(
      "dialog",
      "box-sizing:border-box;width:min(26rem,calc(100vw - 32px));padding:12px 16px;overflow:auto;color-scheme:light dark;" +
        "background:Canvas;color:CanvasText;font:14px/1.45 system-ui,sans-serif;border:1px solid GrayText;" +
        `border-left:6px solid ${NoticeBoard.COLOURS[notice.level]};border-radius:8px;box-shadow:0 4px 24px #0006;` +
        (onEscape ? "" : "position:static;margin:0;max-height:calc(100vh - 224px)"),
    );
    Object.assign(box.dataset, { code: notice.code, level: notice.level });
    box.setAttribute("role", onEscape ? "alertdialog" : "alert");
    box.setAttribute("aria-label", `Inkveil: ${notice.title}`);
    const text = element("p", "margin:0 0 12px", notice.text);
    text.id = `text-${notice.code}`;
    box.setAttribute("aria-describedby", text.id);
    box.append(element("h2", "margin:0 0 6px;font-size:16px", notice.title), text);
    if (unsaved) {
      const area = element("textarea", "box-sizing:border-box;width:100%;height:5em;margin:0 0 12px;font:inherit");
      Object.assign(area, { readOnly: true, value: unsaved, ariaLabel: "Unsaved text" });
      box.append(area);
    }
    if (notice.details) {
      const details = element("details", "margin:0 0 12px;overflow-wrap:anywhere");
      details.append(element("summary", "cursor:pointer", "Details"), element("code", "", notice.details));
      box.append(details);
    }
    const buttons = element("div", "display:flex;flex-wrap:wrap;gap:8px");
    buttons.append(...actions.map(NoticeBoard.#button));
    box.append(buttons);

    this.#corner.append(box);
    this.#shown = box;
    if (!onEscape) return box.setAttribute("open", "");
    // Someone who is typing must not press a button with their next space.
    Object.assign(box, { tabIndex: -1, oncancel: onEscape });
    box.showModal();
    box.focus();
  }

  /** @param {NoticeAction} action */
  static #button({ label, run }) {
    const button = NoticeBoard.#element("button", "padding:6px 12px;font:inherit;cursor:pointer", label);
    // Only the user can allow, confirm or consent.
    button.addEventListener("click", (event) => event.isTrusted && run(button));
    return button;
  }

  hide() {
    // Closing first returns the focus to the editor.
    this.#shown?.close();
    this.#shown?.remove();
    this.#shown = undefined;
  }

  /** @param {string} label @param {() => string} text @returns {NoticeAction} */
  static copyAction(label, text) {
    return {
      label,
      async run(button) {
        try {
          await navigator.clipboard.writeText(text());
        } catch {
          // Pages that are not served over HTTPS have no clipboard API.
          const area = NoticeBoard.#element("textarea", "position:fixed;opacity:0", text());
          button.after(area);
          area.select();
          const copied = document.execCommand("copy");
          area.remove();
          if (!copied) return void (button.textContent = "Could not copy: select the text");
        }
        button.textContent = "Copied";
      },
    };
  }
}
