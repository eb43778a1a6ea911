name: otjs
title: ot.js over socket.io, as under CodeMirror
ties: later
blank: 0

define:
  - &event {prefix: ["42"]}
  - &time {$form: "[\\w-]{1,12}(\\.\\d+)?"}
  - &selection {ranges: {$each: {anchor: $position, head: $position}}}

# socket.io starts by polling, and moves to a WebSocket if it can.
channels:
  - via: websocket
    path: "*/socket.io/"
    query: {EIO: $number, transport: websocket, sid: $given}
    layers: [*event]
  - via: http
    path: "*/socket.io/"
    query: {EIO: 3, transport: polling, sid: $given, t: *time, b64: $number}
    layers: [{lengths: ":"}, *event]
  - via: http
    path: "*/socket.io/"
    query: {EIO: 4, transport: polling, sid: $given, t: *time}
    layers: [{split: "\x1e"}, *event]

edits:
  keep: $count
  insert: $text
  delete: $negative
  covers: all
  first: insert

sends:
  - edit: [operation, $base, $edit, *selection]
  - pass: [selection, *selection]
  # These open, close, test and upgrade the connection.
  - pass: {$one-of: ["1", "2", "3", "5", "6", 2probe, "40", "41"]}

# Only the load has a revision. The others are counted.
receives:
  - load: [doc, {str: $document, revision: $revision, clients: {$each: {selection: *selection}}}]
  - ack: [ack]
  - edit: [operation, $any, $edit, *selection]
  - pass: [selection, $any, *selection]
