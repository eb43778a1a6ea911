package etherpad

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func loaded(t testing.TB, scheme cipher.Scheme, way transport) *page {
	p := newPage(t, scheme, way)
	p.load(units("\n"), "a.1")
	return p
}

func typing(text string) string {
	n := base36(rawjson.CountUnits(text))
	return userChanges(0, "Z:1>"+n+"*0+"+n+"$"+text)
}

func TestWelcomeTextStaysReadable(t *testing.T) {
	p := newPage(t, cipher.Sealed, polling3)
	sameText(t, "the pad", p.load(slices.Concat(units("Welcome\n"), p.encrypt("secret\n")), "a.1"), units("Welcome\nsecret\n"))
	if p.result.Clear != len("Welcome") || len(p.result.Loaded) == 0 {
		t.Errorf("%d characters in clear, %d loaded", p.result.Clear, len(p.result.Loaded))
	}
}

func TestOnlyListMarkersPass(t *testing.T) {
	p := loaded(t, cipher.Fresh, socket)
	bank := changeIn(t, p.send(userChanges(0, "Z:1>3*0*2*3+2*0+1$*x*"))).bank
	if bank[0] != '*' || !cipher.IsSymbol(bank[1]) || !cipher.IsSymbol(bank[2]) {
		t.Errorf("sent %q", rawjson.FromUnits(bank))
	}
	// The same text again, but now the marker is typed.
	if again := changeIn(t, p.send(typing("*x*"))).bank; !cipher.IsSymbol(again[0]) {
		t.Errorf("sent %q", rawjson.FromUnits(again))
	}
}

func TestResentTextKeepsItsCiphertext(t *testing.T) {
	const first, second = "what was typed first, ", "and what came after it"
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		p := loaded(t, scheme, socket)
		sent := changeIn(t, p.send(typing(first+second))).bank
		p.restartHost()
		again := changeIn(t, p.send(typing("1 "+first+"2 "+second+" 3"))).bank
		sameText(t, "the text", p.decrypt(again), units("1 "+first+"2 "+second+" 3"))
		if half := len(sent) / 2; index(again, sent[:half]) < 0 || index(again, sent[half:]) < 0 {
			t.Errorf("%s: the text was encrypted anew", scheme)
		}

		p.receive(acceptCommit(1))
		length := base36(len(p.decrypt(again)) + 1)
		later := changeIn(t, p.send(userChanges(1, "Z:"+length+">m*0+m$"+first))).bank
		if index(again, later[:8]) >= 0 {
			t.Errorf("%s: a new commit repeats old ciphertext", scheme)
		}
	}
}

func TestLargePasteIsStopped(t *testing.T) {
	for scheme, length := range map[cipher.Scheme]int{cipher.Fresh: 3300, cipher.Sealed: 1000} {
		p, paste := loaded(t, scheme, polling3), strings.Repeat("x", length)
		for range 3 {
			if r := p.refusal(typing(paste)); r.Notice.Code != "too-large" || r.Unsaved != paste {
				t.Fatalf("%s: %+v", scheme, r.Notice)
			}
		}
		_ = p.refusal(typing(strings.Repeat("y", 100_000)))
		if spent := p.env.Ledger.(*ledger).encrypted; spent != length {
			t.Errorf("%s: %d characters were encrypted for a paste of %d", scheme, spent, length)
		}
		if p.send(typing(paste[:length*3/4])); !p.result.Saved {
			t.Errorf("%s: a smaller paste is not saved", scheme)
		}
	}
}

func TestCountedFraming(t *testing.T) {
	p := loaded(t, cipher.Fresh, polling3)
	// The emoji is two units, and the escaped quote shrinks to one.
	packet := typing(`😀"`)
	body, err := p.handle(editor.Request, fmt.Sprintf("1:2%d:%s", len(packet)-2, packet))
	length, sent, _ := strings.Cut(strings.TrimPrefix(body, "1:2"), ":")
	if err != nil || length != fmt.Sprint(len(units(sent))) || strings.Contains(sent, "😀") {
		t.Errorf("sent %q (%v)", body, err)
	}
	for _, bad := range []string{"5:42", "words", "-1:", "1:😀", "1:2x"} {
		if _, err := p.handle(editor.Request, bad); err == nil {
			t.Errorf("%q passed", bad)
		}
	}
}

func TestSeparatedFraming(t *testing.T) {
	p := newPage(t, cipher.Fresh, polling4)
	pass := func(kind editor.Kind, body string) []string {
		t.Helper()
		passed, err := p.handle(kind, body)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Split(passed, "\x1e")
	}
	pass(editor.Response, `0{"sid":"x","upgrades":["websocket"],"pingInterval":25000,"pingTimeout":20000,"maxPayload":1000000}`)
	ready := `42["message",{"component":"pad","type":"CLIENT_READY","padId":"plans","sessionID":null,"token":"t.x","userInfo":{"colorId":null,"name":null}}]`
	if sent := pass(editor.Request, "40\x1e"+ready); !slices.Equal(sent, []string{"40", ready}) {
		t.Errorf("sent %q", sent)
	}
	p.load(units("\n"), "a.1")
	p.restartHost()

	paste := strings.Repeat("walnut ", 3000)
	chat := room(`"type":"CHAT_MESSAGE","message":{"text":"walnut","authorId":null,"displayName":null,"time":null}`)
	sent := pass(editor.Request, "3\x1e"+typing(paste)+"\x1e"+chat)
	if len(sent) != 3 || sent[0] != "3" || strings.Contains(strings.Join(sent, ""), "walnut") {
		t.Fatalf("sent %.300q", sent)
	}
	sameText(t, "the paste", p.decrypt(changeIn(t, parseMessage(sent[1]).Get("data")).bank), units(paste))

	theirs := newChanges("NEW_CHANGES", 2, "a.2", "Z:"+base36(len(paste)+1)+">2+2$"+rawjson.FromUnits(p.encrypt("hi")))
	got := pass(editor.Response, strings.Join([]string{"2", acceptCommit(1), theirs, sent[2]}, "\x1e"))
	if len(got) != 4 || got[1] != acceptCommit(1) || !strings.Contains(got[2], "+2$hi") || got[3] != chat {
		t.Errorf("received %.300q", got)
	}
	if r := p.refusal(userChanges(0, "Z:1>7ps0+7ps0$"+strings.Repeat("x", 360_000))); r.Notice.Code != "too-large" {
		t.Errorf("refused as %s", r.Name)
	}
}

func TestChat(t *testing.T) {
	p := loaded(t, cipher.Fresh, socket)
	sealed := p.send(room(`"type":"CHAT_MESSAGE","text":"meet at noon"`)).Get("text")
	if strings.Contains(sealed.Text(), "noon") {
		t.Fatalf("sent %s", sealed)
	}
	got := p.receive(room(`"type":"CHAT_MESSAGES","messages":[{"text":%s},{"text":"plain"},null]`, sealed)).Get("messages")
	if got.String() != `[{"text":"meet at noon"},{"text":"plain"},null]` || p.result.Clear != len("plain") {
		t.Errorf("received %s, %d in clear", got, p.result.Clear)
	}
	long := strings.Repeat("x", 7000)
	if r := p.refusal(room(`"type":"CHAT_MESSAGE","text":%q`, long)); r.Unsaved != long {
		t.Error("a message that is too long is not offered for copying")
	}
}

func TestTextFreeMessagesPass(t *testing.T) {
	p := loaded(t, cipher.Fresh, socket)
	for _, packet := range []string{
		"2probe", "5", "2", "41",
		`42["message",{"component":"pad","type":"CLIENT_READY","padId":"plans","token":"t.x","protocolVersion":2,"client_rev":4,"reconnect":true}]`,
		room(`"type":"GET_CHAT_MESSAGES","start":0,"end":3`),
		room(`"type":"SAVE_REVISION"`),
		room(`"type":"USERINFO_UPDATE","userInfo":{"userId":"a.1","name":"Editor 1","ip":"127.0.0.1","colorId":"#ffc7c7"}`),
		room(`"type":"CLIENT_MESSAGE","payload":{"type":"suggestUserName","unnamedId":"a.2","newName":"Editor 2"}`),
	} {
		if sent := p.exchange(editor.Request, packet); !slices.Equal(sent, []string{packet}) {
			t.Errorf("%s was sent as %q", packet, sent)
		}
	}
}

func TestUnknownPacketsAreLeftOut(t *testing.T) {
	for packet, name := range map[string]string{
		room(`"type":"cursor","line":"secret"`):                                 "message:cursor",
		room(`"type":"a secret"`):                                               "message:(unnamed)",
		room(`"type":"CLIENT_MESSAGE","payload":{"type":"title","v":"secret"}`): "message:title",
		room(`"type":"SAVE_REVISION","label":"secret"`):                         "field:label",
		room(`"type":"SAVE_REVISION","codes":[115,101]`):                        "field:codes",
		room(`"type":"SAVE_REVISION","a secret":1`):                             "field:(unnamed)",
		`42/comment,["add","secret"]`:                                           "message:/comment",
		`421["note","secret"]`:                                                  "message:note",
	} {
		p := loaded(t, cipher.Fresh, polling4)
		if sent := p.exchange(editor.Request, packet); sent[0] != noop || p.result.Dropped.Name != name || len(p.result.Notices) != 1 {
			t.Errorf("%s was sent as %q, with %+v", packet, sent, p.result.Dropped)
		}
		p.session.Allowed = func(string) bool { return true }
		if passes := p.exchange(editor.Request, packet)[0] == packet; passes == strings.Contains(name, editor.Unnamed) {
			t.Errorf("once %s is allowed, passing is %t", name, passes)
		}
	}
}

func TestRefusals(t *testing.T) {
	commit := typing("secret")
	for _, c := range []struct{ packet, name, unsaved string }{
		{strings.Replace(commit, `["bold","true"]`, `["url","https://secret.example"]`, 1), "attribute:url", "secret"},
		{strings.Replace(commit, `["bold","true"]`, `["bold","secret"]`, 1), "attribute:bold", "secret"},
		{strings.Replace(commit, `["bold","true"]`, `["bold","true","secret"]`, 1), "commit:(unnamed)", "secret"},
		{strings.Replace(commit, `"nextNum"`, `"note":"secret","nextNum"`, 1), "commit:(unnamed)", "secret"},
		{strings.Replace(commit, `*0`, `*words`, 1), "commit:(unnamed)", "secret"},
		{strings.Replace(commit, `"baseRev"`, `"note":"secret","baseRev"`, 1), "field:note", "secret"},
		{strings.Replace(commit, `"baseRev"`, `"changeset":"secret","baseRev"`, 1), "packet:(unnamed)", ""},
		{strings.Replace(commit, `"baseRev":0`, `"baseRev":9`, 1), "commit:unmappable", "secret"},
		{strings.Replace(commit, `Z:1`, `Z:2`, 1), "commit:unmappable", "secret"},
		{strings.Replace(commit, `}]`, `},"secret"]`, 1), "packet:(unnamed)", ""},
		{room(`"type":"CHAT_MESSAGE","text":"hi","quote":"secret"`), "field:quote", "hi"},
		{room(`"type":"CHAT_MESSAGE","text":["secret"]`), "chat:(unnamed)", ""},
		{`42["message",{"type":"CLIENT_READY","padId":"other"}]`, "message:another pad", ""},
		{`40{"token":"secret"}`, "packet:(unnamed)", ""},
		{"2secret", "packet:(unnamed)", ""},
	} {
		if r := loaded(t, cipher.Fresh, socket).refusal(c.packet); r.Name != c.name || r.Unsaved != c.unsaved {
			t.Errorf("%s: refused as %q, keeping %q", c.packet, r.Name, r.Unsaved)
		}
	}
	if r := newPage(t, cipher.Fresh, socket).refusal(commit); r.Unsaved != "secret" {
		t.Errorf("before the pad has loaded: %+v", r)
	}
}

func TestRoutes(t *testing.T) {
	const site = "https://pads.example"
	for _, c := range []struct{ method, url, refusedAs string }{
		{"GET", site + "/socket.io/?padId=plans&EIO=3&transport=polling&t=x", ""},
		{"GET", socket.url, ""},
		{"GET", site + "/locales/de.json", ""},
		{"GET", site + "/pluginfw/plugin-definitions.json?v=1f", ""},
		{"POST", site + "/jserror", "route:/jserror"},
		{"POST", site + "/p/jserror", "route:/jserror"},
		{"POST", site + "/ep/pad/reconnect", "route:/ep/pad/reconnect"},
		{"POST", testPad + "/import", "route:/import"},
		{"POST", site + "/static/js/pad.js", "route:/static"},
		{"GET", site + "/static/js/pad.js?q=secret", "route:/static"},
		{"GET", site + "/a%20secret", "route:(unnamed)"},
		{"GET", site + "/socket.io/?padId=other&EIO=3", "route:another pad"},
		{"GET", site + "/socket.io/?EIO=3&j=0", "parameter:j"},
		{"GET", "http://pads.example/socket.io/?EIO=3", "route:another site"},
		{"GET", "https://secret.example/static/a.js", "route:another site"},
	} {
		_, err := newPage(t, cipher.Fresh, socket).session.Handle(editor.Traffic{Kind: editor.Request, Method: c.method, URL: c.url})
		if r, refused := errors.AsType[*editor.Refusal](err); refused != (c.refusedAs != "") || refused && r.Name != c.refusedAs {
			t.Errorf("%s %s: %v", c.method, c.url, err)
		}
	}
}

func TestAChangeThatDoesNotFitStopsSaving(t *testing.T) {
	for _, packet := range []string{newChanges("NEW_CHANGES", 1, "a.2", "Z:5>1+1$x"), acceptCommit(1)} {
		p := loaded(t, cipher.Fresh, socket)
		if p.receive(packet); len(p.result.Notices) != 1 || p.refusal(typing("x")).Notice.Level != editor.Stopped {
			t.Errorf("after %s: %+v", packet, p.result)
		}
	}
}

func TestTimesliderRunInTheMiddle(t *testing.T) {
	for _, oursComesFirst := range []bool{true, false} {
		p := loaded(t, cipher.Sealed, socket)
		cipherText := func(text string) string { return rawjson.FromUnits(p.encrypt(text)) }
		reply := func(id, start, granularity int, forwards, backwards string) string {
			return fmt.Sprintf(`42["message",{"type":"CHANGESET_REQ","data":{"requestID":%d,"start":%d,"granularity":%d,`+
				`"forwardsChangesets":[%q],"backwardsChangesets":[%q]}}]`, id, start, granularity, forwards, backwards)
		}
		request := `42["message",{"type":"CHANGESET_REQ","padId":"plans","data":{"start":100,"granularity":1,"requestID":7}}]`
		sent := p.exchange(editor.Request, request)
		if len(sent) != 2 || sent[1] != request || !strings.Contains(sent[0], `{"start":0,"granularity":100,`) {
			t.Fatalf("sent %q", sent)
		}

		b := cipherText("b")
		replies := []string{
			reply(ownRequest, 0, 100, "Z:1>8+8$"+cipherText("a")+b, "Z:9<8-8$"),
			reply(7, 100, 1, "Z:9>4=4-4+8$"+cipherText("cd"), "Z:d<4=4-8+4$"+b),
		}
		if !oursComesFirst {
			slices.Reverse(replies)
		}
		if early := p.receive(replies[0]); early != nil {
			t.Errorf("the timeslider was given %s", early)
		}
		p.restartHost()
		want := `{"requestID":7,"start":100,"granularity":1,"forwardsChangesets":["Z:3>1=1-1+2$cd"],"backwardsChangesets":["Z:4<1=1-2+1$b"]}`
		if got := p.receive(replies[1]).String(); got != want {
			t.Errorf("the timeslider was given %s", got)
		}
		if again := p.exchange(editor.Request, request); len(again) != 1 {
			t.Error("a known start was asked for again")
		}
	}
}

// No body may crash a session, and no commit or chat message may leave with its text.
func FuzzSession(f *testing.F) {
	f.Add(typing("secret"), acceptCommit(1))
	f.Add(room(`"type":"CHAT_MESSAGE","text":"secret"`), newChanges("CLIENT_RECONNECT", 1, "a.1", "Z:1>1+1$x"))
	f.Add("2", `42["message",{"type":"CHANGESET_REQ","data":{"start":0,"forwardsChangesets":["Z:1>1+1$x"]}}]`)
	f.Fuzz(func(t *testing.T, sent, received string) {
		for _, way := range transports {
			p := loaded(t, cipher.Sealed, way)
			body, _ := p.handle(editor.Request, way.framing.join([]string{sent}))
			if strings.Contains(body, "$secret") || strings.Contains(body, `"text":"secret`) {
				t.Fatalf("sent %s", body)
			}
			_, _ = p.handle(editor.Response, way.framing.join([]string{received}))
			_, _ = p.handle(editor.Response, received)
			p.restartHost()
		}
	})
}
