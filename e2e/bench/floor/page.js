// The floor: a string goes to the host and comes back. Nothing is intercepted;
// the benchmark's editor calls this itself.
{
  const waiting = [];
  document.addEventListener("floor-answer", (event) => waiting.shift()(event.detail));
  globalThis.floorEcho = (text) =>
    new Promise((resolve) => {
      waiting.push(resolve);
      document.dispatchEvent(new CustomEvent("floor-call", { detail: text }));
    });
}
