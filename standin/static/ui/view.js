// Draws the tab on show, with the carets and selections. Only a window of the
// text is in the DOM, and padding stands in for the rest, so length costs nothing.
import { TABLE, TABLE_END } from "../commands.js";
import { buildBlock, cutBlocks } from "./blocks.js";
import { byId, element } from "./dom.js";

/** @typedef {import("./blocks.js").Block & {start: number, key: string}} PlacedBlock */

/** Several screens of text. */
const WINDOW_UNITS = 12_000;
/** How far the window's edge moves to reach the edge of a paragraph or a table. */
const SNAP_UNITS = 2000;
/** The guessed height of text that is not drawn: a line holds some 80 units. */
const PIXELS_PER_UNIT = 0.3;
/** The pixels of a line above and below its letters' boxes. */
const LEADING = 4;
/** The user's own typing is drawn at once. Other changes are gathered for this long. */
const REDRAW_MS = 100;

export class View {
  #scroller = byId("scroller");
  #sheet = byId("sheet");
  #page = byId("page");
  /** @type {PlacedBlock[]} */
  #blocks = [];
  #centre = 1;
  #first = 1;
  #last = 1;
  #frame = 0;
  #timer = 0;
  #shouldReveal = false;
  #editor;
  #cursors;

  /**
   * @param {import("../editor.js").Editor} editor
   * @param {import("../net/cursors.js").Cursors} cursors
   */
  constructor(editor, cursors) {
    this.#editor = editor;
    this.#cursors = cursors;
    const drawNextFrame = () => (this.#frame ||= requestAnimationFrame(() => this.draw()));
    editor.addEventListener("change", () => (this.#timer ||= setTimeout(drawNextFrame, REDRAW_MS)));
    editor.addEventListener("reveal", () => {
      this.#shouldReveal = true;
      drawNextFrame();
    });
    // Resizing, images and the comments' column move the text without an edit.
    new ResizeObserver(() => this.#drawOverlay()).observe(this.#page);
    this.#scroller.addEventListener("scroll", () => this.#followScroll());
  }

  draw() {
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#timer);
    this.#frame = this.#timer = 0;
    const { head } = this.#editor;
    if (this.#shouldReveal && (head < this.#first || head > this.#last)) this.#centre = head;
    this.#drawText();
    const caret = this.rectAt(head);
    if (this.#shouldReveal && caret) {
      const { top, bottom } = this.#scroller.getBoundingClientRect();
      this.#scroller.scrollTop += Math.max(0, caret.bottom + 40 - bottom) + Math.min(0, caret.top - 40 - top);
    }
    this.#shouldReveal = false;
    this.#drawOverlay();
  }

  #drawText() {
    const { tab } = this.#editor;
    const end = tab.text.length + 1;
    const from = Math.max(1, Math.min(this.#centre - WINDOW_UNITS / 2, end - WINDOW_UNITS));
    this.#first = this.#blockStart(from);
    this.#last = from + WINDOW_UNITS >= end ? end : this.#blockStart(from + WINDOW_UNITS) - 1;

    const unused = Map.groupBy(this.#blocks, (block) => block.key);
    this.#blocks = Array.from(cutBlocks(tab, this.#first, this.#last), ({ start, content, key }) => ({
      ...(unused.get(key)?.shift() ?? buildBlock(tab, start, content)),
      start,
      key,
    }));
    for (const block of [...unused.values()].flat()) block.element.remove();
    let next = this.#page.firstChild;
    for (const block of this.#blocks) {
      if (block.element === next) next = next.nextSibling;
      else this.#page.insertBefore(block.element, next);
    }
    this.#page.style.paddingTop = `${(this.#first - 1) * PIXELS_PER_UNIT}px`;
    this.#page.style.paddingBottom = `${(end - this.#last) * PIXELS_PER_UNIT}px`;
  }

  /**
   * The start of the block that holds a position, if it is near.
   * @param {number} position
   */
  #blockStart(position) {
    const from = Math.max(0, position - 1 - SNAP_UNITS);
    const before = this.#editor.tab.text.slice(from, position - 1);
    if (before.lastIndexOf(TABLE) > before.lastIndexOf(TABLE_END)) return from + 1 + before.lastIndexOf(TABLE);
    return from === 0 || before.includes("\n") ? from + 2 + before.lastIndexOf("\n") : position;
  }

  /** Moves the window when the screen nears its edge, and keeps the text in the middle of the screen still. */
  #followScroll() {
    const screen = this.#scroller.getBoundingClientRect();
    const top = this.#blocks[0]?.element.getBoundingClientRect().top ?? 0;
    const bottom = this.#blocks.at(-1)?.element.getBoundingClientRect().bottom ?? 0;
    const end = this.#editor.tab.text.length + 1;
    if (!((this.#first > 1 && top > screen.top) || (this.#last < end && bottom < screen.bottom))) return;

    const middle = screen.top + screen.height / 2;
    let position = this.positionAt(screen.left, middle);
    if (middle < top) position = this.#first - (top - middle) / PIXELS_PER_UNIT;
    if (middle > bottom) position = this.#last + (middle - bottom) / PIXELS_PER_UNIT;
    this.#centre = Math.round(Math.max(1, Math.min(position, end)));
    const before = this.rectAt(this.#centre)?.top ?? middle;
    this.#drawText();
    this.#scroller.scrollTop += (this.rectAt(this.#centre)?.top ?? before) - before;
    this.#drawOverlay();
  }

  /**
   * The DOM's place for the gap before a position, if it is drawn.
   * @param {number} position
   */
  #locate(position) {
    const block = position <= this.#last ? this.#blocks.findLast(({ start }) => start <= position) : undefined;
    if (!block) return null;
    const offset = position - block.start;
    const piece = block.pieces.find((piece) => offset < piece.offset + piece.length) ?? block.pieces.at(-1);
    return piece ? { piece, index: Math.max(0, Math.min(offset - piece.offset, piece.length - 1)) } : null;
  }

  /**
   * The element that shows a position, scrolled into the window if need be.
   * @param {number} position
   */
  elementAt(position) {
    this.#editor.select(position);
    this.draw();
    return this.#locate(position)?.piece.element;
  }

  /**
   * The box of the unit at a position, on the screen.
   * @param {number} position
   */
  rectAt(position) {
    const { piece, index = 0 } = this.#locate(position) ?? {};
    if (!piece?.isText || !piece.element.firstChild) return piece?.element.getBoundingClientRect();
    const range = new Range();
    range.setStart(piece.element.firstChild, index);
    range.setEnd(piece.element.firstChild, index + 1);
    return [...range.getClientRects()].at(-1) ?? range.getBoundingClientRect();
  }

  /**
   * The gap nearest to a point on the screen.
   * @param {number} x
   * @param {number} y
   */
  positionAt(x, y) {
    const block = this.#blocks.find((block) => block.element.getBoundingClientRect().bottom > y) ?? this.#blocks.at(-1);
    if (!block) return 1;
    // Bisection needs positions to run left to right and down, which in a table holds within a cell.
    const cell = [...block.element.querySelectorAll("td")].find((cell) => {
      const { right, bottom } = cell.getBoundingClientRect();
      return y < bottom && (x < right || !cell.nextSibling);
    });
    const pieces = block.pieces.filter((piece) => !cell || cell.contains(piece.element));
    const last = pieces.at(-1);
    if (!last) return block.start;
    let [low, high] = [block.start + pieces[0].offset, block.start + last.offset + last.length - 1];
    const lineY = Math.max(y, this.rectAt(low)?.top ?? y);
    while (low < high) {
      const middle = (low + high) >> 1;
      const { top, bottom, left, width } = this.rectAt(middle) ?? new DOMRect();
      const endsLine = (this.rectAt(middle + 1)?.top ?? 0) >= bottom;
      if (lineY > bottom + LEADING || (lineY >= top - LEADING && x > left + width / 2 && !endsLine)) low = middle + 1;
      else high = middle;
    }
    return Math.min(low, this.#editor.edge(low + 1, -1, "grapheme"));
  }

  #drawOverlay() {
    const { tab, head, start, end } = this.#editor;
    const origin = this.#sheet.getBoundingClientRect();
    /** @type {(className: string, rect: DOMRect, hue: number) => HTMLElement} */
    const box = (className, { left, top, width, height }, hue) => {
      const made = element("div", { className });
      made.style.cssText = `left:${left - origin.left}px;top:${top - origin.top}px;width:${width}px;height:${height}px;--hue:${hue}`;
      return made;
    };
    const own = { sid: "", caret: head, ranges: [{ si: start, ei: end }] };
    const boxes = [own, ...this.#cursors.list().filter((cursor) => cursor.tab === tab.id)].flatMap(({ sid, caret, ranges }) => {
      // Others get hues away from the user's own blue.
      const hue = sid ? (280 + (parseInt(sid.slice(0, 4), 16) % 240)) % 360 : 217;
      const rect = this.rectAt(caret);
      return [
        ...ranges.flatMap(({ si, ei }) => this.#rectsOf(si, ei)).map((rect) => box("selection", rect, hue)),
        ...(rect ? [box(sid ? "caret other" : "caret own", rect, hue)] : []),
      ];
    });
    const caret = boxes.find((made) => made.classList.contains("own"));
    byId("overlay").replaceChildren(...boxes);
    // An input method opens its window at the input element.
    if (caret) Object.assign(byId("input").style, { left: caret.style.left, top: caret.style.top });
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  #rectsOf(start, end) {
    if (start > end) return [];
    return this.#blocks.flatMap((block) =>
      block.pieces.flatMap(({ offset, length, element: shown, isText }) => {
        const { firstChild } = shown;
        const from = Math.max(0, start - block.start - offset);
        const to = Math.min(length, end + 1 - block.start - offset);
        if (from >= to) return [];
        if (!isText || !firstChild) return [shown.getBoundingClientRect()];
        const range = new Range();
        range.setStart(firstChild, from);
        range.setEnd(firstChild, to);
        return [...range.getClientRects()];
      }),
    );
  }
}
