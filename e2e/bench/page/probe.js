// Runs before any extension or page script, so it lies between their hooks and the
// network. It notes when a request really leaves, and when data really arrives.
{
  const wire = (globalThis.wire = { sent: 0, arrived: 0 });
  const { open, send } = XMLHttpRequest.prototype;
  XMLHttpRequest.prototype.open = function (...args) {
    this.addEventListener("readystatechange", (event) => {
      if (event.isTrusted && this.readyState === XMLHttpRequest.LOADING) wire.arrived = performance.now();
    });
    open.apply(this, args);
  };
  XMLHttpRequest.prototype.send = function (body) {
    wire.sent = performance.now();
    send.call(this, body);
  };
}
