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
	"inkveil/internal/effort"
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

func TestWelcomeTextStaysReadableAndIsNotCounted(t *testing.T) {
	const apool = `{"numToAttrib":{"0":["author","a.1"],"1":["author","a.etherpad-system"]%s}}`
	const welcome = "Welcome to Etherpad!\n\nGet involved with Etherpad at https://etherpad.org\n"
	for _, c := range []struct {
		text, attribs, cleared string
		revision, inClear      int
	}{
		{"Our own welcome\n", "*0", "", 0, 0},
		{"Our own welcome\n", "", "", 5, 0},
		{"Our own welcome\n", "*1", "", 5, 0},
		{welcome, "*0", "", 5, 0},
		{welcome + "typed\n", "*0", "", 5, 5},
		{"-\n*#\ue000\n", "*0", "", 5, 4},
		{"*\n", "*0*2", `,"2":["lmkr","1"]`, 5, 0},
		{"typed\n", "", `,"2":["author",""]`, 5, 5},
		{"-\n", "", "", 5, 1},
		{",000\nOur own welcome\n---\n", "*1", "", 5, 4},
		{"!\n", "", "", 5, 0},
		{"*\n", "*2", `,"2":["lmkr","1"]`, 5, 0},
	} {
		p := newPage(t, cipher.Sealed, polling3)
		attribs := newAssembler()
		stored := slices.Concat(p.encrypt("secret"), units(c.text))
		addRun(attribs, insert, c.attribs, stored)
		data := p.receive(fmt.Sprintf(`42["message",{"type":"CLIENT_VARS","data":{"collab_client_vars":{"initialAttributedText":`+
			`{"text":%s,"attribs":%q},"apool":`+apool+`,"rev":%d}}}]`, rawjson.NewUnits(stored), formatOps(attribs.Finish()), c.cleared, c.revision))
		sameText(t, "the pad", data.Get("collab_client_vars").Get("initialAttributedText").Get("text").Units(), units("secret"+c.text))
		if p.result.Clear != c.inClear || len(p.result.Loaded) == 0 || !p.result.Ready {
			t.Errorf("%+v: %d characters in clear, %d loaded", c, p.result.Clear, len(p.result.Loaded))
		}
	}
}

func TestOnlyListMarkersPass(t *testing.T) {
	p := loaded(t, cipher.Fresh, socket)
	bank := changeIn(t, p.send(userChanges(0, "Z:1>3*0*2*3+2*0+1$*x*"))).Bank
	if bank[0] != '*' || !cipher.IsSymbol(bank[1]) || !cipher.IsSymbol(bank[2]) {
		t.Errorf("sent %q", rawjson.FromUnits(bank))
	}
	// The same text again, but now the marker is typed.
	if again := changeIn(t, p.send(typing("*x*"))).Bank; !cipher.IsSymbol(again[0]) {
		t.Errorf("sent %q", rawjson.FromUnits(again))
	}
}

func TestResentTextKeepsItsCiphertext(t *testing.T) {
	const first, second = "what was typed first, ", "and what came after it"
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		p := loaded(t, scheme, socket)
		sent := changeIn(t, p.send(typing(first+second))).Bank
		p.restartHost()
		again := changeIn(t, p.send(typing("1 "+first+"2 "+second+" 3"))).Bank
		sameText(t, "the text", p.decrypt(again), units("1 "+first+"2 "+second+" 3"))
		holds := func(part []uint16) bool { return strings.Contains(rawjson.FromUnits(again), rawjson.FromUnits(part)) }
		if half := len(sent) / 2; !holds(sent[:half]) || !holds(sent[half:]) {
			t.Errorf("%s: the text was encrypted anew", scheme)
		}

		p.receive(acceptCommit(1))
		length := base36(len(p.decrypt(again)) + 1)
		later := changeIn(t, p.send(userChanges(1, "Z:"+length+">m*0+m$"+first))).Bank
		if holds(later[:8]) {
			t.Errorf("%s: a new commit repeats old ciphertext", scheme)
		}
	}
}

func TestALargePasteGoesInPiecesThatKeepMarkersAtTheStartOfTheirLines(t *testing.T) {
	effort.Slow(t)
	for _, scheme := range []cipher.Scheme{cipher.Fresh, cipher.Sealed} {
		server := &modelServer{texts: [][]uint16{units("before\n*item\n")}}
		e := &modelEditor{page: newPage(t, scheme, polling3), server: server, author: "a.1"}
		e.text = e.load(server.texts[0], e.author)

		paste := changeset{OldLen: len(e.text)}
		ops := newAssembler()
		add := func(attribs, text string) {
			addRun(ops, insert, attribs, units(text))
			paste.Bank = append(paste.Bank, units(text)...)
		}
		addRun(ops, keep, "", units("bef"))
		addRun(ops, remove, "", units("ore\n"))
		for i := range 1500 {
			add("*0", strings.Repeat("x", i%40)+"\n")
			add("*0*2*3", "*")
		}
		add("*0", "😀\n")
		paste.Ops = ops.Finish()
		want := paste.ApplyTo(e.text)

		for e.submit(paste); e.advance(0); {
			if e.result.Settled != (e.revision == server.head() && slices.Equal(e.decrypt(server.texts[e.revision]), want)) {
				t.Fatalf("%s: settled = %v at revision %d", scheme, e.result.Settled, e.revision)
			}
		}
		sameText(t, "the pad", e.decrypt(server.texts[server.head()]), want)
		for number, text := range server.texts {
			if stored := rawjson.FromUnits(text); strings.Count(stored, "*") != strings.Count(stored, "\n*") {
				t.Fatalf("%s: revision %d has a marker inside a line", scheme, number)
			}
		}
		if spent := e.env.Ledger.(*ledger).encrypted; spent != len(paste.Bank)-1500 || e.pieces > 80 {
			t.Errorf("%s: %d characters were encrypted, in %d pieces", scheme, spent, e.pieces)
		}
	}
}

func TestAStoppedEditCanBeUndone(t *testing.T) {
	p := loaded(t, cipher.Fresh, polling4)
	link := strings.Replace(strings.Replace(typing("secret"), `["bold","true"]`, `["url","`+strings.Repeat("x", 9000)+`"]`, 1), "*0", "*0*1", 1)
	if r := p.refusal(link); r.Notice.Code != "too-large" || r.Unsaved != "secret" || p.env.Ledger.(*ledger).encrypted > 0 {
		t.Errorf("%+v", r)
	}
	if p.send(userChanges(0, "Z:1>0$")); !p.result.Saved {
		t.Error("the undo is not saved")
	}
	if p.receive(acceptCommit(0)); !p.result.Settled {
		t.Error("a commit of nothing is never settled")
	}
}

func TestAPadIsNotReadyWhileItRejoinsOrLacksARevision(t *testing.T) {
	p := loaded(t, cipher.Fresh, socket)
	for _, step := range []struct {
		packet  string
		isReady bool
	}{
		{`0{"sid":"x"}`, false}, {"3", false}, {room(`"type":"CLIENT_RECONNECT","noChanges":true,"newRev":0`), true},
		{newChanges("NEW_CHANGES", 2, "a.2", "Z:1>0$"), false}, {newChanges("NEW_CHANGES", 1, "a.2", "Z:1>0$"), false},
		{newChanges("NEW_CHANGES", 2, "a.2", "Z:1>0$"), true},
	} {
		if p.exchange(editor.Response, step.packet); p.result.Ready != step.isReady {
			t.Errorf("after %s: ready = %v", step.packet, p.result.Ready)
		}
	}
}

func TestAttributesAreSealedAndRestored(t *testing.T) {
	for _, attribute := range []string{`["url"," url-secret.example"]`, `["bold","secret"]`, `["secret","true"]`, `["note","a secret"]`} {
		p := loaded(t, cipher.Fresh, socket)
		commit := strings.Replace(typing("x"), `["bold","true"]`, attribute, 1)
		sent := p.send(commit).Get("apool").String()
		if strings.Contains(sent, "secret") || sent != p.send(commit).Get("apool").String() || p.result.Notices != nil {
			t.Errorf("%s is sent as %s, with %v", attribute, sent, p.result.Notices)
		}
		theirs := strings.Replace(newChanges("NEW_CHANGES", 1, "a.2", "Z:1>0$"), testPool, sent, 1)
		if got := p.receive(theirs).Get("apool").String(); got != strings.Replace(testPool, `["bold","true"]`, attribute, 1) {
			t.Errorf("%s comes back as %s", attribute, got)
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
	p := newPage(t, cipher.Weighted, polling4)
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
	sameText(t, "the paste", p.decrypt(changeIn(t, parseMessage(sent[1]).Get("data")).Bank), units(paste))

	theirs := newChanges("NEW_CHANGES", 2, "a.2", "Z:"+base36(len(paste)+1)+">2+2$"+rawjson.FromUnits(p.encrypt("hi")))
	got := pass(editor.Response, strings.Join([]string{"2", acceptCommit(1), theirs, sent[2]}, "\x1e"))
	if len(got) != 4 || got[1] != acceptCommit(1) || !strings.Contains(got[2], "+2$hi") || got[3] != chat {
		t.Errorf("received %.300q", got)
	}
	length := base36(len(paste) + 3)
	if first := changeIn(t, p.send(userChanges(2, "Z:"+length+">7ps0+7ps0$"+strings.Repeat("x", 360_000)))); len(first.Ops) > 0 {
		t.Errorf("a paste past the announced limit starts with %d units", len(first.Bank))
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
	if p.send(room(`"type":"CHAT_MESSAGE","text":%q`, long)) != nil || p.result.Unsaved != long || p.result.Notices[0] != chatNotice {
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

func TestWhatIsUnknownIsLeftOut(t *testing.T) {
	const ready = `42["message",{"type":"CLIENT_READY","padId":"plans","client_rev":4,"reconnect":true%s}]`
	save, commit := room(`"type":"SAVE_REVISION"`), userChanges(0, "Z:1>0$")
	for _, c := range []struct{ packet, name, sent string }{
		{room(`"type":"cursor","line":"secret"`), "message:cursor", noop},
		{room(`"type":"a secret"`), "message:(unnamed)", noop},
		{room(`"type":"CLIENT_MESSAGE","payload":{"type":"title","v":"secret"}`), "message:title", noop},
		{`42/comment,["add","secret"]`, "message:/comment", noop},
		{`421["note","secret"]`, "message:note", noop},
		{`40{"token":"secret"}`, "message:(unnamed)", noop},
		{"2secret", "message:(unnamed)", noop},
		{room(`"type":"SAVE_REVISION","label":"secret"`), "field:label", save},
		{room(`"type":"SAVE_REVISION","codes":[115,101]`), "field:codes", save},
		{room(`"type":"SAVE_REVISION","a secret":1`), "field:(unnamed)", save},
		{strings.Replace(commit, `"nextNum"`, `"note":"secret","nextNum"`, 1), "field:note", commit},
		{strings.Replace(commit, `"baseRev"`, `"note":"secret","changeset":"secret","baseRev"`, 1), "field:note", commit},
		{
			fmt.Sprintf(ready, `,"padSettingsDefaults":{"lang":"secret","view":{"showLineNumbers":false}}`), "field:lang",
			fmt.Sprintf(ready, `,"padSettingsDefaults":{"view":{"showLineNumbers":false}}`),
		},
		{
			room(`"type":"PAD_DELETE","data":{"padId":"plans","deletionToken":"secret"}`), "field:deletionToken",
			room(`"type":"PAD_DELETE","data":{"padId":"plans","deletionToken":"invalid"}`),
		},
	} {
		p := loaded(t, cipher.Fresh, polling4)
		if sent := p.exchange(editor.Request, c.packet); sent[0] != c.sent || p.result.Dropped.Name != c.name || p.result.Notices != nil {
			t.Errorf("%s was sent as %q, with %+v", c.packet, sent, p.result)
		}
		p.session.Allowed = func(string) bool { return true }
		if passes := p.exchange(editor.Request, c.packet)[0] != c.sent; passes == strings.Contains(c.name, editor.Unnamed) {
			t.Errorf("once %s is allowed, passing is %t", c.name, passes)
		}
	}
}

func TestRefusals(t *testing.T) {
	commit := typing("secret")
	for _, c := range []struct{ packet, name, unsaved string }{
		{strings.Replace(commit, `["bold","true"]`, `"secret"`, 1), "commit:(unnamed)", "secret"},
		{strings.Replace(commit, `*0`, `*words`, 1), "commit:(unnamed)", "secret"},
		{strings.Replace(commit, `"baseRev":0`, `"baseRev":9`, 1), "commit:unmappable", "secret"},
		{strings.Replace(commit, `Z:1`, `Z:2`, 1), "commit:unmappable", "secret"},
		{strings.Replace(commit, `}]`, `},"secret"]`, 1), "commit:(unnamed)", ""},
		{strings.Replace(commit, `USER_CHANGES`, `USER_EDITS`, 1), "commit:(unnamed)", ""},
		{`42["message",{"type":"CLIENT_READY","padId":"other"}]`, "message:another pad", ""},
		{room(`"type":"PAD_DELETE","data":{"padId":"other"}`), "message:another pad", ""},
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
	for _, c := range []struct{ method, url, want string }{
		{"GET", site + "/socket.io/?padId=plans&embed=1&EIO=3&transport=polling&t=x", ""},
		{"GET", socket.url, ""},
		{"GET", site + "/locales/de.json", ""},
		{"GET", site + "/pluginfw/plugin-definitions.json?v=1f", ""},
		{"PUT", site + "/_extendExpressSessionLifetime", ""},
		{"GET", site + "/static/js/pad.js?q=secret", "sent to " + site + "/static/js/pad.js"},
		{"GET", site + "/socket.io/?EIO=3&j=0&sid=secret", "sent to " + site + "/socket.io/?EIO=3"},
		{"GET", site + "/api/version-status?padId=plans", "answered route:/api"},
		{"POST", site + "/jserror", "answered route:/jserror"},
		{"POST", site + "/p/jserror", "answered route:/jserror"},
		{"POST", site + "/ep/pad/reconnect", "answered route:/ep/pad/reconnect"},
		{"POST", testPad + "/import", "answered route:/import import"},
		{"POST", site + "/static/js/pad.js", "answered route:/static"},
		{"GET", site + "/a%20secret", "answered route:(unnamed)"},
		{"GET", site + "/socket.io/?padId=other&EIO=3", "route:another pad"},
		{"GET", "http://pads.example/socket.io/?EIO=3", "route:another site"},
		{"GET", "https://secret.example/static/a.js", "route:another site"},
	} {
		result, err := newPage(t, cipher.Fresh, socket).session.Handle(editor.Traffic{Kind: editor.Request, Method: c.method, URL: c.url})
		var got string
		if result.URL != "" {
			got = "sent to " + result.URL
		}
		if r, refused := errors.AsType[*editor.Refusal](err); refused {
			if got = r.Name; r.Answer != nil {
				got = "answered " + got
			}
			if r.Notice != nil {
				got += " " + r.Notice.Code
			}
		}
		if got != c.want {
			t.Errorf("%s %s: %q", c.method, c.url, got)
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
