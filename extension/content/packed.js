// Spells a long body in ASCII for its way to and from the host, since browsers carry
// that at half the cost of ciphertext. host/packed.go has the format.
"use strict";

const packing = (() => {
  /** About where packing begins to pay. */
  const MIN_UNITS = 2000;
  const CIPHERTEXT = /[\u3400-\ud7ff]{8}/;
  const RUN = /[~\x80-\ud7ff\ue000-\uffff]+/g;
  const utf16 = new TextDecoder("utf-16le", { ignoreBOM: true });

  /** @param {string} run */
  function spell(run) {
    const units = new Uint16Array(run.length);
    for (let i = 0; i < run.length; i++) units[i] = run.charCodeAt(i);
    return new Uint8Array(units.buffer).toBase64({ omitPadding: true });
  }

  /** Returns undefined unless the text is likely to be shorter that way. @param {string} text */
  function pack(text) {
    if (text.length < MIN_UNITS || !CIPHERTEXT.test(text)) return undefined;
    let inUTF8 = text.length;
    const packed = text.replace(RUN, (run) => {
      inUTF8 += (run < "\u0800" ? 1 : 2) * run.length;
      return `~${spell(run)}~`;
    });
    return packed.length < inUTF8 ? packed : undefined;
  }

  /** @param {string} packed as the host wrote it */
  const unpack = (packed) =>
    packed
      .split("~")
      .map((piece, index) => (index % 2 ? utf16.decode(Uint8Array.fromBase64(piece)) : piece))
      .join("");

  return { pack, unpack };
})();
