// What the extension's own pages, the worker and the host say to each other. See docs/protocol.md.

interface Provider {
  name: string;
  site: string;
  export: string;
  create: string;
  assigns: boolean;
}

interface Strength {
  scheme: string;
  label: string;
  text: string;
  weak: boolean;
  needsLanguage: boolean;
}

interface KeyStatus {
  strength: string;
  fingerprint: string;
  passphrase: boolean;
  unsaved: boolean;
  wear: { written: number; repeated: number; share: number; level: string; verdict: string };
  allowed: string[];
  /** The characters that can still be typed, once they are running out. */
  room?: number;
}

interface Caveat {
  experimental: string;
  title?: string;
  limits?: string;
}

interface TabStatus {
  strengths: Strength[];
  languages: { code: string; name: string }[];
  provider?: Provider;
  caveat?: Caveat;
  key?: KeyStatus;
  problem?: Failure;
}

interface Concern {
  code: string;
  title: string;
  text: string;
  accept?: string;
  instead?: "create" | "join" | "follow";
}

interface UIRequest {
  op: string;
  /** The tab whose popup asks. The worker then keeps the reply until a popup has seen it. */
  tabId?: number;
  /** The access that the popup has asked the browser for, and that the work must wait for. */
  origins?: string[];
  provider?: Provider;
  address?: string;
  accept?: string[];
  [member: string]: unknown;
}

interface UIReply {
  error?: Failure;
  concern?: Concern;
  document?: GuardedDocument;
  /** The key that was joined was here already. */
  present?: boolean;
  /** The tab of a document that was just created. */
  tabId?: number;
  request?: UIRequest;
}
