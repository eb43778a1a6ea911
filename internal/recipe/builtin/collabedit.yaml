name: collabedit
title: Collabedit
caveat: Written from a third party's account of 2011 and tested on a model of it, but not run against the real thing.

channels:
  # A long poll, and the post of an edit.
  - {via: POST, path: /ot/wait, send: [form]}
  - {via: POST, path: /ot/post, send: [form]}

edits:
  keep: [7, $count]
  insert: [8, $text]
  delete: [9, $quote]
  covers: all

# No message has a revision. An edit is known by the hash of the text that it is for, and comes back to its author.
sends:
  - edit: {op: {$json: {cuid: $self, parent_hash: $md5-before, result_hash: $md5-after, ops: $edit}}}
  - pass: {cuid: $self, guid: $id, resync: $number}

receives:
  - load: {full_text: $document}
  - edit: {op: {$json: {cuid: $author, parent_hash: $md5-before, result_hash: $md5-after, ops: $edit}}}
