// What a session needs to know of the commands of Docs.
import { FIRST_TAB, commandOf, flatten } from "./edits.js";
import { Model } from "./model.js";
import { transform } from "./transform.js";

/** Styles that are drawn and never saved. */
const CLIENT_ONLY = ["spellcheck", "autocorrect", "composing_region", "draft_comment", "transient_link"];

/** @returns {Rules<Model, import("./edits.js").Edit>} */
export function docsRules() {
  const model = new Model();
  return {
    model,
    flatten,
    transform,
    // Continued typing is joined into one insert.
    enqueue(queue, edit) {
      const last = queue.at(-1);
      const continues = last?.command.ty === "is" && edit.command.ty === "is" && last.tab === edit.tab &&
        last.start + last.command.s.length === edit.start && Object.keys(edit.command).length === 3;
      if (continues) queue[queue.length - 1] = { ...last, command: { ...last.command, s: last.command.s + edit.command.s } };
      else if (!CLIENT_ONLY.includes(edit.command.st)) queue.push(edit);
    },
    write(edits) {
      const hasTabs = model.tab(FIRST_TAB).title !== "";
      return edits.map((edit) => (hasTabs && edit.tab === FIRST_TAB ? { ty: "nm", nmr: ["ksm", ""], nmc: commandOf(edit) } : commandOf(edit)));
    },
  };
}
