// What the parts of the extension say to each other. docs/protocol.md has the host's side.

interface Route {
  pattern: string;
  types: string[];
  method: string;
  host?: string;
}

/** See editor.Guard. */
interface Guard {
  site?: string;
  names: string[];
  pages?: string[];
  open?: Route[] | null;
  frames?: string[];
  redirectors?: string[];
  lookups?: string[];
  others?: string[];
  byRecipe?: boolean;
}

interface GuardedDocument {
  editor: string;
  id: string;
  address?: string;
  guard: Guard;
}

/** See editor.Traffic. */
interface Traffic {
  kind: "load" | "request" | "response" | "fetched" | "blocked" | "memo";
  method?: string;
  url?: string;
  headers?: [string, string][];
  body?: string;
  binary?: boolean;
  stream?: boolean;
  retried?: boolean;
  consent?: boolean;
  replay?: boolean;
  status?: number;
  element?: string;
  abilities?: string[];
}

interface Notice {
  code: string;
  level: "warning" | "confirm" | "ask" | "stopped" | "fatal";
  title: string;
  text: string;
  details?: string;
}

/** What the page is told of a verdict. */
interface Verdict {
  action: "pass" | "rewritten" | "answered" | "refused" | "fetch" | "ask";
  body?: string;
  status?: number;
  url?: string;
  headers?: [string, string][];
  form?: boolean;
  watch?: "whole" | "stream";
  consumed?: number;
  need?: number;
  fetch?: string;
  whole?: boolean;
}

/** See editor.Result and editor.Refusal. */
interface HostVerdict extends Verdict {
  keep?: "received" | "rewritten";
  memo?: string;
  restart?: boolean;
  packed?: boolean;
  saved?: boolean;
  acknowledged?: boolean;
  settled?: boolean;
  ready?: boolean;
  nudge?: number;
  fingerprint?: string;
  notices?: Notice[];
  blocked?: string;
  allowable?: boolean;
  dropped?: LeftOut;
  leftOut?: LeftOut[];
  unsaved?: string;
}

interface LeftOut {
  name: string;
  allowable: boolean;
}

interface Failure {
  code: string;
  message: string;
}

/** The worker's answer to a page that opens its session. */
interface Opened {
  document?: GuardedDocument;
  /** The fragment that lets a request through the browser's rules. */
  marker?: string;
  /** The query parameter that does so for a WebSocket. */
  ticket?: string;
  /** The host takes packed bodies. */
  unpacks?: boolean;
  /** Why the host could not be asked. */
  failure?: Failure;
}

type Protection = "pending" | "off" | "on";

interface Blocked {
  name: string;
  count: number;
  allowable: boolean;
}

/** What a page's content script tells the worker and the popup. It holds no text. */
interface TabReport {
  protection: Protection;
  blocked: Blocked[];
  notices: Notice[];
  /** The page holds edits that the server has not taken. */
  unsaved: boolean;
  /** The report to copy. */
  text: string;
}

type PageCall =
  | { op: "traffic"; traffic: Omit<Traffic, "body"> }
  /** Waits for the user's answer to an "ask" verdict. */
  | { op: "consent"; traffic: Omit<Traffic, "body"> }
  | { op: "inspect" };

/** A call of the page's that waits until its document is decrypted. */
interface HeldCall {
  /** Which argument holds a part of the document. */
  chunkAt?: number;
  /** The document is whole with this call. */
  ends?: boolean;
  args: unknown[];
  run(args: unknown[]): unknown;
}

/** What the hooks of Google's editors share: see page/google.js. */
interface GoogleHook {
  hold(call: HeldCall): void;
  holdLoader(loader: Record<"startLoad" | "loadModelChunk" | "endLoad", (...args: unknown[]) => unknown>): void;
  /** Reports whether the loader is a known one that may be called after the page has ended. */
  isLoaderLate?: () => boolean;
  /** Calls `wrap` with each value that the page gives a global. Whatever it returns takes that value's place. */
  whenSet(name: string, wrap: (value: any) => unknown): void;
  /** Tells the host of settings that Google gave the page. Call it only before the page has plaintext. */
  introduce(settings: unknown): void;
  /** Returns the JSON that holds the text of a save, an upload or a comment. */
  payload(body: string): string;
}

/** A window of the page's own origin. */
type View = Window & typeof globalThis;

/** The page hook's shared part: see page/bridge.js. */
interface Hook {
  protection: Protection;
  guard: Guard;
  google?: GoogleHook;
  /** A notice says why the editor cannot start, so the page may not leave by itself. */
  isHeld: boolean;
  whenKnown(task: () => void): void;
  isLocal(url: string): boolean;
  mark(url: string): string;
  ticketed(url: string): string;
  withPassedQuery(url: string): string;
  isOpen(method: string, url: string, type: string): boolean;
  call(message: PageCall, body?: string): Promise<Verdict>;
  send(traffic: Traffic, body?: unknown): Promise<{ verdict: Verdict; body: any }>;
  exchange(traffic: Traffic): Promise<Verdict>;
  inOrder(task: () => Promise<void> | void): Promise<void>;
  inspect(text: string): Promise<unknown> | undefined;
  report(url: string, element?: string): Promise<unknown>;
  /** Guards the ways out of a further window that gets plaintext, or only puts back its listeners: see page/exits.js. */
  guardExits?(view: View): void;
  guardEvents?(view: View): void;
  /** Set by an editor's hook: opens and guards a blank window that the editor needs, or returns null. */
  openBlank?(name: string, open: () => View | null): View | null;
  /** The text in the page's editor, if it has one: see page/shown.js. */
  shownText(): string | null;
  /** The stretch of a text in which it differs from an earlier one. */
  added(before: string, now: string): string;
  /** Set by an editor's hook: the typed text in a request, for when the host cannot say. */
  salvage(body: string): string;
  /** Set by an editor's hook: has the editor send a refused socket message again later, if it can. */
  resend?(message: string): boolean;
  /** Set by an editor's hook: runs before traffic goes to the host, to send the page's settings ahead. */
  introduce?(): void;
  /** Set by an editor's hook: an answer to a refused request that the editor takes better than a network error. */
  whenRefused?(traffic: Traffic): Verdict | undefined;
  /** Set by an editor's hook: how many milliseconds a request can wait for the user, or 0 if there is no limit. */
  patience?(traffic: Traffic): number;
  /** Set by an editor's hook: what has been typed and is in no request yet. */
  unsent?(): string;
  /** Set by an editor's hook: has the editor's socket send a message that the host can put its own in place of. */
  nudge?(): void;
}

// Both browsers have these, and TypeScript's library for their year does not.
interface Uint8Array {
  toBase64(options?: { omitPadding?: boolean }): string;
}
interface Uint8ArrayConstructor {
  fromBase64(text: string): Uint8Array;
}

declare var inkveilHook: Hook;
