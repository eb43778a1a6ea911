// Relay is a host that speaks just enough of the protocol for Inkveil's own
// extension, and gives every body back unencrypted. It is for plain ASCII only.
// The benchmark does not run it; it is here because its path was released.
package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"inkveil/editor/gdocs"
	"inkveil/editor/rawjson"
)

// partBytes keeps a reply under the browser's limit of 1 MiB.
const partBytes = 768 << 10

func main() {
	in := bufio.NewReaderSize(os.Stdin, 64<<10)
	for {
		var length [4]byte
		if _, err := io.ReadFull(in, length[:]); err != nil {
			return
		}
		frame := make([]byte, binary.NativeEndian.Uint32(length[:]))
		if _, err := io.ReadFull(in, frame); err != nil {
			return
		}
		request, err := rawjson.Parse(string(frame))
		if err != nil {
			return
		}
		answer(request)
	}
}

func answer(request *rawjson.Value) {
	id := request.Get("id")
	switch request.Get("op").Text() {
	case "open":
		name, protected := gdocs.Editor{}.Locate(request.Get("address").Text())
		guard, _ := json.Marshal(gdocs.Editor{}.Guard(name))
		send(`{"id":%s,"protected":%t,"document":{"editor":"gdocs","id":%q,"guard":%s}}`, id, protected, name, guard)
	case "documents":
		send(`{"id":%s,"digest":"none","body":"[]"}`, id)
	case "traffic":
		traffic(id, request)
	default:
		send(`{"id":%s}`, id)
	}
}

func traffic(id, request *rawjson.Value) {
	body := request.Get("body")
	switch kind := request.Get("kind").Text(); {
	case kind == "load":
		_, chunks, _ := strings.Cut(strings.TrimSuffix(body.Text(), "}"), `"chunks":`)
		for ; chunks != ""; chunks = chunks[min(partBytes, len(chunks)):] {
			send(`{"id":%s,"part":"body","text":%s}`, id, rawjson.NewText(chunks[:min(partBytes, len(chunks))]))
		}
		send(`{"id":%s,"action":"rewritten","keep":"received"}`, id)
	case kind == "response":
		send(`{"id":%s,"action":"rewritten","consumed":%d,"need":1,"keep":"received","body":%s}`, id, len(body.Text()), body)
	case request.Get("method").Text() == "GET":
		send(`{"id":%s,"action":"pass","watch":"stream"}`, id)
	default:
		send(`{"id":%s,"action":"rewritten","watch":"whole","saved":true,"keep":"rewritten","body":%s}`, id, body)
	}
}

func send(format string, args ...any) {
	frame := fmt.Appendf(make([]byte, 4, 1024), format, args...)
	binary.NativeEndian.PutUint32(frame, uint32(len(frame)-4))
	_, _ = os.Stdout.Write(frame) // If the browser is gone, the next read says so.
}
