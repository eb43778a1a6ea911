name: sharedb
title: ShareDB with the type rich-text, as under Quill
ties: earlier
blank: 1

channels:
  - {via: websocket, path: "*"}

define:
  - &colour {$form: "#[0-9a-fA-F]{3,8}|rgba?\\([0-9., ]{5,30}\\)"}
  # Quill's own formats. Any other is left out.
  - &formats
    bold: $number
    italic: $number
    underline: $number
    strike: $number
    code: $number
    blockquote: $number
    header: $number
    indent: $number
    width: $number
    height: $number
    color: *colour
    background: *colour
    code-block: {$one-of: [plain]}
    script: {$one-of: [sub, super]}
    list: {$one-of: [ordered, bullet, checked, unchecked]}
    align: {$one-of: [center, right, justify]}
    direction: {$one-of: [rtl]}
    size: {$one-of: [small, large, huge]}
    font: {$one-of: [serif, monospace]}
    table: {$form: "row-[a-z0-9]{1,8}"}
    link: $sealed-url
    alt: $sealed
  - &range {index: $position, length: $length}

edits:
  keep: {retain: $count, attributes: *formats}
  insert: {insert: $text, attributes: *formats}
  embed: {insert: {$embed: {image: $sealed-url, video: $sealed-url, formula: $sealed}}, attributes: *formats}
  delete: {delete: $count}
  first: insert

sends:
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $given, seq: $number, x: {}, op: {ops: $edit}}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $given, seq: $number, x: {}, op: $edit}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $given, seq: $number, x: {}, create: {type: $id, data: {ops: $edit}}}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $given, seq: $number, x: {}, create: {type: $id, data: $edit}}
  - pass: {a: hs, id: $given, protocol: $number, protocolMinor: $number}
  # Subscribe, fetch and unsubscribe.
  - pass: {a: s, c: $id, d: $id, v: $number}
  - pass: {a: f, c: $id, d: $id, v: $number}
  - pass: {a: u, c: $id, d: $id}
  # Presence, and the ping.
  - pass: {a: p, c: $doc, d: $doc, v: $base, ch: $id, id: $id, pv: $number, t: $id, p: *range}
  - pass: {a: ps, ch: $id, seq: $number}
  - pass: {a: pu, ch: $id, seq: $number}
  - pass: {a: pr, ch: $id}
  - pass: {a: pp}

receives:
  - pass: {a: hs, id: $self}
  - pass: {a: init, id: $self}
  - load: {c: $doc, d: $doc, data: {v: $revision, data: {ops: $edit}}}
  # A document that the page is to create.
  - load: {c: $doc, d: $doc, data: {v: 0}}
  - reject: {a: op, c: $doc, d: $doc, error: $some}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $author, op: {ops: $edit}}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $author, op: $edit}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $author, create: {data: {ops: $edit}}}
  - edit: {a: op, c: $doc, d: $doc, v: $base, src: $author, create: {data: $edit}}
  - ack: {a: op, c: $doc, d: $doc, v: $base, src: $author}
  - pass: {a: p, c: $doc, d: $doc, v: $base, p: *range}
