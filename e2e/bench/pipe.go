package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os/exec"
	"path/filepath"

	"inkveil/extension"
	"inkveil/host"
)

// A pipedHost is the real host with no browser in front of it.
type pipedHost struct {
	cmd *exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
}

type members = map[string]any

func (w *workshop) startHost() (*pipedHost, error) {
	cmd := exec.Command(w.program("inkveil"), "chrome-extension://"+extension.ChromeID+"/")
	cmd.Env = append(w.env(), "INKVEIL_HOME="+w.home("inkveil"), "HOME="+w.dir,
		"DBUS_SESSION_BUS_ADDRESS=unix:path="+filepath.Join(w.dir, "no-bus"))
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	return &pipedHost{cmd, in, bufio.NewReader(out)}, cmd.Start()
}

func (h *pipedHost) stop() {
	h.in.Close()
	_ = h.cmd.Wait() // Any failure has shown in a call.
}

// call returns the body of the reply.
func (h *pipedHost) call(op string, session int, request members) (body string, err error) {
	request["v"], request["id"], request["op"], request["session"] = host.Protocol, 1, op, session
	encoded, err := json.Marshal(request)
	if err != nil {
		return "", err
	}
	if _, err := h.in.Write(append(binary.NativeEndian.AppendUint32(nil, uint32(len(encoded))), encoded...)); err != nil {
		return "", err
	}
	for {
		var length uint32
		if err := binary.Read(h.out, binary.NativeEndian, &length); err != nil {
			return "", fmt.Errorf("the host has ended: %w", err)
		}
		var reply struct {
			Part, Text, Body, Action, Blocked string
			Error                             *struct{ Message string }
		}
		frame := make([]byte, length)
		_, err := io.ReadFull(h.out, frame)
		switch err := errors.Join(err, json.Unmarshal(frame, &reply)); {
		case err != nil:
			return "", err
		case reply.Part == "body":
			body += reply.Text
		case reply.Part != "":
		case reply.Error != nil:
			return "", errors.New(reply.Error.Message)
		case op == "traffic" && reply.Action != "rewritten":
			return "", fmt.Errorf("the host answered %q %s", reply.Action, reply.Blocked)
		default:
			return body + reply.Body, nil
		}
	}
}

// A pipedPage is one session of a pipedHost, and the server behind it.
type pipedPage struct {
	host     *pipedHost
	session  int
	url      string
	revision int
}

func (h *pipedHost) open(session int, id, stored string) (*pipedPage, error) {
	p := &pipedPage{h, session, documentURL(id), 1}
	if _, err := h.call("open", session, members{"address": p.url + "/edit"}); err != nil {
		return nil, err
	}
	_, err := p.traffic("load", "GET", "/edit", `{"revision":1,"ended":true,"chunks":[`+snapshot(stored)+`]}`)
	return p, err
}

func (p *pipedPage) traffic(kind, method, path, body string) (string, error) {
	return p.host.call("traffic", p.session, members{"kind": kind, "method": method, "url": p.url + path, "body": body})
}

// typeText saves text at the start of the document, and returns what the server stored.
func (p *pipedPage) typeText(text string) (stored string, err error) {
	bundles := fmt.Sprintf(`[{"commands":[%s],"sid":"0123456789abcdef","reqId":%d}]`, insertion(1, text), p.revision)
	save, err := p.traffic("request", "POST", "/save", fmt.Sprintf("rev=%d&bundles=%s", p.revision, url.QueryEscape(bundles)))
	if err != nil {
		return "", err
	}
	bundle, err := firstBundle(save)
	if err != nil {
		return "", err
	}
	p.revision++
	_, err = p.traffic("response", "POST", "/save", acknowledgement(rowOf(bundle, p.revision)))
	return bundle.Get("commands").At(0).Get("s").Text(), err
}

// receive hands over someone else's insertion, and returns the frame that the editor gets.
func (p *pipedPage) receive(position int, stored string) (string, error) {
	p.revision++
	return p.traffic("response", "GET", "/bind", bindFrame(insertion(position, stored), p.revision))
}
