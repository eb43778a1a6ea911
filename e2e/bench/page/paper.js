// The baseline: the method of Hu, Trachtenberg and Ishwar, written from their paper's
// description. It runs in the page, with the key in the page, and protects nothing:
// it is here to be timed.
{
  const FIRST = 0x20;
  const SIZE = 95;
  const BLOCKS = Math.floor((0xd800 - FIRST) / SIZE);
  const PASSWORD = "a shared password";
  const isGreedy = document.currentScript.hasAttribute("data-greedy");

  // Each block's permutation is made when it is first needed, and kept.
  const forward = new Uint16Array(BLOCKS * SIZE);
  const backward = new Uint8Array(BLOCKS * SIZE);

  function permute(block) {
    let state = 0x811c9dc5;
    for (const character of `${block}${PASSWORD}`) state = Math.imul(state ^ character.charCodeAt(0), 0x01000193);
    const symbols = forward.subarray(block * SIZE, (block + 1) * SIZE);
    for (let i = 0; i < SIZE; i++) {
      state = Math.imul(state, 1664525) + 1013904223;
      const j = (state >>> 8) % (i + 1);
      symbols[i] = symbols[j];
      symbols[j] = FIRST + block * SIZE + i;
    }
    symbols.forEach((symbol, i) => (backward[symbol - FIRST] = FIRST + i));
  }

  const randomBlock = () => Math.floor(Math.random() * BLOCKS);

  // A block's entropy is log(total) - sum / total, where sum adds up count * log(count).
  const counts = new Uint32Array(SIZE * BLOCKS);
  const totals = new Uint32Array(BLOCKS);
  const sums = new Float64Array(BLOCKS);
  const entropies = new Float64Array(BLOCKS);
  const logs = Float64Array.from({ length: isGreedy ? 1 << 14 : 0 }, (_, n) => (n ? Math.log(n) : 0));
  const log = (n) => (n < logs.length ? logs[n] : Math.log(n));
  const sumAfter = (block, count) => sums[block] + (count + 1) * log(count + 1) - count * log(count);
  const entropy = (total, sum) => log(total) - sum / total;

  function greedyBlock(letter) {
    let best = 0;
    for (let block = 0, bestGain = -Infinity, ties = 0; block < BLOCKS; block++) {
      const gain = entropy(totals[block] + 1, sumAfter(block, counts[letter * BLOCKS + block])) - entropies[block];
      if (gain > bestGain) {
        bestGain = gain;
        best = block;
        ties = 1;
      } else if (gain === bestGain && Math.random() * ++ties < 1) {
        best = block;
      }
    }
    sums[best] = sumAfter(best, counts[letter * BLOCKS + best]++);
    entropies[best] = entropy(++totals[best], sums[best]);
    return best;
  }

  function mapUnits(text, change) {
    const units = new Uint16Array(text.length);
    for (let i = 0; i < text.length; i++) units[i] = change(text.charCodeAt(i));
    return new TextDecoder("utf-16le").decode(units);
  }

  const encrypt = (text, pick = randomBlock) =>
    mapUnits(text, (unit) => {
      const letter = unit - FIRST;
      if (letter < 0 || letter >= SIZE) return unit;
      const block = pick(letter);
      if (!forward[block * SIZE]) permute(block);
      return forward[block * SIZE + letter];
    });

  const decrypt = (text) =>
    mapUnits(text, (unit) => {
      const index = unit - FIRST;
      if (index < 0 || index >= backward.length) return unit;
      if (!backward[index]) permute(Math.floor(index / SIZE));
      return backward[index];
    });

  function changeInsertions(value, change) {
    if (value?.ty === "is") value.s = change(value.s);
    else if (value && typeof value === "object") for (const member of Object.values(value)) changeInsertions(member, change);
    return value;
  }
  const rewrite = (json, change) => JSON.stringify(changeInsertions(JSON.parse(json), change));

  const { open, send } = XMLHttpRequest.prototype;
  XMLHttpRequest.prototype.send = function (body) {
    if (!body?.includes("bundles=")) return send.call(this, body);
    const form = new URLSearchParams(body);
    const bundles = rewrite(form.get("bundles"), (text) => encrypt(text, isGreedy ? greedyBlock : randomBlock));
    form.set("bundles", bundles);
    send.call(this, form.toString());
  };

  XMLHttpRequest.prototype.open = function (...args) {
    let shown = "";
    let read = 0;
    Object.defineProperty(this, "responseText", {
      get() {
        const text = this.response;
        if (text.startsWith(")]}'\n")) return `)]}'\n${rewrite(text.slice(5), decrypt)}`;
        for (let newline; (newline = text.indexOf("\n", read)) >= 0; ) {
          const end = newline + 1 + Number(text.slice(read, newline));
          if (end > text.length) break;
          const payload = rewrite(text.slice(newline + 1, end), decrypt);
          shown += `${payload.length}\n${payload}`;
          read = end;
        }
        return shown;
      },
    });
    open.apply(this, args);
  };

  let chunk;
  Object.defineProperty(globalThis, "DOCS_modelChunk", {
    get: () => chunk,
    set(stored) {
      chunk = changeInsertions(stored, decrypt);
    },
  });

  globalThis.paperEncrypt = encrypt;
}
