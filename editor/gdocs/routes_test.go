package gdocs

import (
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func TestLocate(t *testing.T) {
	for _, address := range []string{
		testID, testDoc, testDoc + "/edit?tab=t.0#heading=h.1", " <" + testDoc + "/view>.\n",
		"docs.google.com/document/u/1/d/" + testID + "/preview",
		site + "/a/example.com/document/d/" + testID + "/edit",
		site + "/document/offline/edit#id=" + testID,
		"https://drive.google.com/open?id=" + testID,
		"https://www.google.com/url?q=" + url.QueryEscape(testDoc+"/edit"),
	} {
		if id, ok := (Editor{}).Locate(address); !ok || id != testID {
			t.Errorf("%q gave %q", address, id)
		}
	}
	for _, address := range []string{
		"", "notes", site + "/document/u/0/", site + "/spreadsheets/d/" + testID, site + "/document/d/e/2PACX/pub",
		"https://docs.google.com.example.com/document/d/" + testID,
	} {
		if id, ok := (Editor{}).Locate(address); ok {
			t.Errorf("%q gave %q", address, id)
		}
	}
}

func get(address string) editor.Traffic {
	return editor.Traffic{Kind: editor.Request, Method: "GET", URL: address}
}

func TestRequestsAreDeniedByDefault(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "")
	for _, c := range []struct {
		request editor.Traffic
		name    string
		quiet   bool
	}{
		{get(site + "/document/jserror?text=whistle"), "route:/jserror", true},
		{post("/assistwriting", secret), "route:/assistwriting", true},
		{get("https://play.google.com/log?whistle"), "route:play.google.com/log", true},
		{get("https://whistle.example/"), "route:another site", true},
		{get(site + "/document/d/" + strings.Repeat("x", 44) + "/test"), "route:another document", true},
		{get(testDoc + "/define/whistle"), "route:/define", false},
		{get(site + "/static/a.js?whistle"), "route:/static", false},
		{get(testDoc + "/test?q=whistle"), "parameter:q", false},
		{post("/bind", "count=1&req0_data=whistle"), "parameter:req0_data", false},
	} {
		if refusal := p.refusal(c.request); refusal.Name != c.name || (refusal.Notice == nil) != c.quiet {
			t.Errorf("%s: %+v", c.request.URL, refusal)
		}
	}
	for _, request := range []editor.Traffic{
		get(site + "/static/document/core.js"), get(testDoc + "/test?VER=8&MODE=init&zx=a1"), post("/bind?RID=1", "count=0"),
		post("/save?smb=%5B25%2C%20oAM%3D%5D&nded=false", "rev=1"), get(testDoc + "/export?format=txt"),
	} {
		p.must(request)
	}
}

func TestASaveToAnUnknownRouteIsStoppedAsASave(t *testing.T) {
	env := newEnv(t, sealed)
	env.Allowed = func(string) bool { return true }
	save := saveTraffic(1, "s", 0, "["+insertion(1, secret)+"]")
	save.URL = testDoc + "/mutate"
	if refusal := openPage(t, env, "").refusal(save); refusal.Unsaved != secret || refusal.Allowable || refusal.Notice.Level != editor.Stopped {
		t.Errorf("%+v", refusal)
	}
}

func TestAllowingARoute(t *testing.T) {
	env := newEnv(t, sealed)
	env.Allowed = func(string) bool { return true }
	p := openPage(t, env, "")
	p.must(get(testDoc + "/define/word"))
	p.refusal(post("/jserror", secret))
	p.refusal(get("https://example.com/"))
}

func TestRenamesAndUploadsAskFirst(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "")
	upload := editor.Traffic{Kind: editor.Request, Method: "POST", URL: site + "/upload/document/resumable", Binary: true}
	for _, request := range []editor.Traffic{post("/rename", "title=x"), upload} {
		for range 2 {
			request.Consent = false
			if notice := p.refusal(request).Notice; notice.Level != editor.Ask {
				t.Errorf("%s: %v", request.URL, notice)
			}
			request.Consent = true
			p.must(request)
		}
	}
}

func TestComments(t *testing.T) {
	const reply = `[null,null,["text/html","whistle"],["text/plain","whistle"],["Editor 2",null,"//photo","2",1],1,1,null,null,null,"r1",1]`
	const thread = `["c1",[null,null,["text/html","<b>whistle</b>"],["text/plain","whistle"],["Editor 1",null,"//photo","1",1],1,1,[` +
		reply + `],["text/plain","quoted whistle"],null,"c1",1],1,null,null,null,null,"kix.a",1]`
	p := openPage(t, newEnv(t, cipher.Default), "")
	write := func(sync string) editor.Traffic { return post("/docos/p/sync", "p="+url.QueryEscape(sync)) }
	read := func(body string) string {
		return p.must(editor.Traffic{Kind: editor.Response, URL: testDoc + "/docos/p/sync", Body: guard + body}).Body
	}

	sent, _ := url.ParseQuery(p.must(write("[[" + thread + "],5]")).Body)
	if stored := sent.Get("p"); strings.Contains(stored, secret) || read(stored) != guard+"[["+thread+"],5]" {
		t.Errorf("stored %s", stored)
	}
	p.must(write("[[]]"))
	p.must(write("[null,5]"))
	for _, sync := range []string{`["whistle"]`, `{"a":"whistle"}`, `[[["c1",[null,"whistle"]]]]`, `[[["c1",[["text/markdown","whistle"]]]]]`} {
		if refusal := p.refusal(write(sync)); !strings.Contains(refusal.Unsaved, secret) {
			t.Errorf("%s: %+v", sync, refusal)
		}
	}

	script := p.env.Key.Seal(`<b onclick="x">a</b><img src=x onerror=y>&lt;`, cipher.AsText)
	if got := read(`["text/html","` + script + `"]`); got != guard+`["text/html","<b>a</b>&lt;"]` {
		t.Errorf("the editor got %s", got)
	}
}

func TestASealedScriptLinkStaysSealed(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "x")
	link := rawjson.NewText(p.env.Key.Seal(" Java\nScript:x", cipher.AsURL))
	command := `{"ty":"as","st":"link","si":1,"ei":1,"sm":{"lnks_link":{"ulnk_url":` + link.String() + `}}}`
	expect(t, p.receive(rowOf(command, 2, "other", 0)).At(0).At(0), command)
}
