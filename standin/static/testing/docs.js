// The ways to put a word into a command or a cursor of Docs.
import { randomId } from "../net/connection.js";
import { selectionCommand } from "../net/cursors.js";

/** @type {(st: string, sm: object) => object} */
const style = (st, sm) => ({ ty: "as", st, si: 0, ei: 0, sm });

/** @param {object} more members of the "mc" */
function selection(more) {
  const { ts } = selectionCommand({ tab: { id: "t.0" }, anchor: 1, head: 1, start: 1, end: 0 });
  return { ty: "s", ts: { ...ts, nmc: { ...ts.nmc, ...more } } };
}

/** @type {import("./smuggling.js").Dialect} */
export const docsRoutes = {
  nothing: { ty: "null" },
  commands: {
    "unknown-command": (word) => ({ ty: "zqx", note: word }),
    "unknown-member": (word) => ({ ...style("text", {}), note: word }),
    "unknown-field": (word) => style("text", { ts_zqx: word }),
    "client-only-style": (word) => style("spellcheck", { sc_ow: word }),
    "spelling-suggestion": (word) => style("spellcheck", { sc_sugg: { cv: { op: "set", opValue: [word] } } }),
    "spelling-hash": (word) => style("ignore_spellcheck", { isc_osh: word }),
    "heading-id": (word) => style("paragraph", { ps_hdid: word }),
    "list-id": (word) => style("list", { ls_id: word }),
    "header-id": (word) => style("document", { ds_hi: word }),
    "entity-id": (word) => ({ ty: "ae", et: "bookmark", id: word, epm: {} }),
    "suggestion-id": (word) => ({ ty: "rue", sugid: word, id: `kix.${randomId(12)}`, et: "inline" }),
    "tab-id": (word) => ({ ty: "nm", nmr: ["ksm", word], nmc: { ty: "de", id: `kix.${randomId(12)}`, et: "inline" } }),
    enum: (word) => style("text", { ts_va: word }),
    colour: (word) => style("text", { ts_fgc2: { clr_type: 0, hclr_color: word } }),
    locale: (word) => style("language", { lgs_l: word }),
  },
  selections: {
    note: (word) => selection({ note: word }),
    member: (word) => selection({ ns: word }),
    place: (word) => selection({ cl: { loc_type: 1, id: word } }),
  },
};
