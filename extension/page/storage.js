// All tabs of a site share its localStorage, and Docs queues error reports there for any
// of them to send. So a protected page stores only numbers and flags, and keeps the rest to itself.
"use strict";

(() => {
  const hook = inkveilHook;
  const { getItem, setItem, removeItem } = Storage.prototype;
  const native = Object.getOwnPropertyDescriptor(window, "localStorage");
  /** The queue's counters stay with its entries. */
  const QUEUE_KEY = /^\w+-e-/;
  const NUMBER_OR_FLAG = /^(-?\d{0,16}|true|false)$/;

  /** What this page has written, or removed. @type {Map<string, string | null>} */
  const own = new Map();
  /** @type {Storage | undefined} */
  let view;

  /** @returns {Storage} */
  const shared = () => native?.get?.call(window);
  /** @param {Storage} storage */
  const real = (storage) => (storage === view ? shared() : storage);
  /** @param {Storage} storage */
  const isGuarded = (storage) => hook.protection === "on" && real(storage) === shared();

  Storage.prototype.getItem = function (key) {
    const value = isGuarded(this) ? own.get(String(key)) : undefined;
    return value === undefined ? getItem.call(real(this), key) : value;
  };

  Storage.prototype.setItem = function (key, value) {
    if (!isGuarded(this)) return setItem.call(this, key, value);
    own.set(String(key), String(value));
    if (QUEUE_KEY.test(key) || !NUMBER_OR_FLAG.test(value)) return;
    own.delete(String(key));
    setItem.call(real(this), key, value);
  };

  Storage.prototype.removeItem = function (key) {
    if (isGuarded(this) && (own.has(String(key)) || QUEUE_KEY.test(key))) own.set(String(key), null);
    else removeItem.call(real(this), key);
  };

  /** An item can also be written as a property. @type {ProxyHandler<Storage>} */
  const byMethods = {
    get(storage, key) {
      const value = typeof key === "string" && own.has(key) ? (own.get(key) ?? undefined) : Reflect.get(storage, key);
      return typeof value === "function" && key !== "constructor" ? value.bind(storage) : value;
    },
    ownKeys: (storage) => [...new Set([...Object.keys(storage), ...own.keys()])].filter((key) => own.get(key) !== null),
    getOwnPropertyDescriptor(storage, key) {
      const value = typeof key === "string" ? storage.getItem(key) : null;
      return value === null ? undefined : { value, writable: true, enumerable: true, configurable: true };
    },
    set: (storage, key, value) => (storage.setItem(String(key), value), true),
    deleteProperty: (storage, key) => (storage.removeItem(String(key)), true),
  };

  Object.defineProperty(window, "localStorage", {
    ...native,
    get: () => (hook.protection === "on" ? (view ??= new Proxy(shared(), byMethods)) : shared()),
  });
})();
