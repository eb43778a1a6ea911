name: hedgedoc
title: HedgeDoc 1
caveat: Written from the source of 1.12.0, and not run against the real thing. The server cannot make titles, published pages or slides of ciphertext.
export: /download
ties: later
# There is no blank: revisions start from 0 whenever the server opens a note, so it is all written in wide cells.

define:
  - &event {prefix: ["42"]}
  - &time {$form: "[\\w-]{1,12}(\\.\\d+)?"}
  - &selection {ranges: {$each: {anchor: $position, head: $position}}}
  # The server only passes these on, so they can count what the editor shows.
  - &cursor {line: $number, ch: $number, xRel: $number, outside: $number, sticky: {$one-of: [before, after]}}

channels:
  - via: websocket
    path: "*/socket.io/"
    query: {noteId: $given, EIO: $number, transport: websocket, sid: $given}
    layers: [*event]
  - via: http
    path: "*/socket.io/"
    query: {noteId: $given, EIO: 3, transport: polling, sid: $given, t: *time, b64: $number}
    layers: [{lengths: ":"}, *event]
  - via: http
    path: "*/socket.io/"
    query: {noteId: $given, EIO: 4, transport: polling, sid: $given, t: *time}
    layers: [{split: "\x1e"}, *event]
  # Who is signed in.
  - {via: GET, path: /me}

edits:
  keep: $count
  insert: $text
  delete: $negative
  covers: all
  first: insert

sends:
  - edit: [operation, $base, $edit, *selection]
  - pass: [get_operations, $number, $number]
  - pass: [selection, *selection]
  - pass: [cursor focus, *cursor]
  - pass: [cursor activity, *cursor]
  - pass: [cursor blur]
  - pass: [user status, {idle: $number, type: {$one-of: [xs, sm, md, lg]}}]
  - pass: [online users]
  - pass: [version]
  - pass: [permission, {$one-of: [freely, editable, limited, locked, protected, private]}]
  - pass: [delete]
  - pass: {$one-of: ["1", "2", "3", "5", "6", 2probe, "40", "41"]}

receives:
  - load: [doc, {str: $document, revision: $revision, clients: {$each: {selection: *selection}}}]
  - ack: [ack, $revision]
  - edit: [operation, $any, $revision, $edit, *selection]
  # The edits that a page missed.
  - edit: [operations, $revision, {$each: $edit}]
  - pass: [selection, $any, *selection]
