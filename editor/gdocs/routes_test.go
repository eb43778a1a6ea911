package gdocs

import (
	"net/url"
	"regexp"
	"slices"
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

func TestUnneededRequestsGetALocalAnswer(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "")
	for name, request := range map[string]editor.Traffic{
		"route:/jserror":            get(site + "/document/jserror?text=whistle"),
		"route:/assistwriting":      post("/assistwriting", secret),
		"route:/prefs":              post("/prefs", `preferences={"dictionary":["whistle"]}`),
		"route:play.google.com/log": get("https://play.google.com/log?whistle"),
		"route:another site":        get("https://whistle.example/"),
		"route:another document":    get(site + "/document/d/" + strings.Repeat("x", 44) + "/test"),
		"route:/define":             get(testDoc + "/define/whistle"),
		"route:/active":             post("/active", "whistle%"),
	} {
		if refusal := p.refusal(request); refusal.Name != name || refusal.Notice != nil || *refusal.Answer != contented {
			t.Errorf("%s: %+v", request.URL, refusal)
		}
	}
}

func TestNeededRequestsGoWithoutWhatCouldBeText(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "")
	for _, request := range []editor.Traffic{
		get(site + "/static/a.js?whistle"), get(testDoc + "/test?q=whistle"), get(testDoc + "/test?zx=whistle&q=1"),
		get(testDoc + "/export?format=whistle"), get(testDoc + "/revisions/tiles?start=1&q=whistle"),
		post("/bind", "count=1&req0_data=whistle"), post("/test", secret), post("/delta", "startRev=2&mac=whistle"),
		post("/delta?arm=%7B%22whistle%22:1%7D", ""), post("/font/getmetadata", "families=Arial&text=whistle"),
		post("/renderdata", `renderOps={"r0":["image",{"cosmoId":"whistle"}],"r1":["whistle",{}],"whistle":[]}`),
		post("/selection", `rev=1&q=whistle&selection={"ty":"mc","ns":"whistle"}`),
	} {
		result := p.must(request)
		if out := sent(request, result); strings.Contains(out, secret) || result.LeftOut == nil || result.Notices != nil {
			t.Errorf("sent %s: %+v", out, result)
		}
	}
	for _, request := range []editor.Traffic{
		get(site + "/static/document/core.js"), get(site + "/_/docs/_/js/k=docs.client_js_prod.en.a1/d=0/m=kix_app"),
		get("https://ssl.gstatic.com/docs/a.wasm"), get(testDoc + "/test?VER=8&MODE=init&zx=a1"), post("/bind?RID=1", "count=0"),
		get(testDoc + "/export?format=txt"), post("/active?smb=%5B25%2C%20oAM%3D%5D&nded=false", "active=true"),
		post("/font/getmetadata", "families=Open+Sans,Lexend;300&useAllSubsets=true&format=woff2"),
		post("/renderdata", `renderOps={"r0":["image",{"cosmoId":"s-blob-v1-IMAGE-a_b"}]}`),
	} {
		if result := p.must(request); result.Rewritten || result.URL != "" || result.LeftOut != nil {
			t.Errorf("%s: %+v", request.URL, result)
		}
	}
}

func TestBlockedCodeIsReported(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "")
	const elsewhere = "https://cdn.example/_/docs/_/js/k=docs/m=kix_app"
	element := func(tag, address string) editor.Traffic {
		return editor.Traffic{Kind: editor.Blocked, Element: tag, URL: address}
	}
	for _, t1 := range []editor.Traffic{get(elsewhere), element("script", elsewhere), element("script", site+"/static/app.js?v=2"),
		element("script", site+"/moved?m=kix_app"), element("", testDoc+"/edit?usp=fatal-error-notifier-usp")} {
		if refusal := p.refusal(t1); refusal.Notice == nil || refusal.Notice.Code != "code-blocked" || refusal.Answer != nil {
			t.Errorf("%s: %+v", t1.URL, refusal)
		}
	}
	for _, t1 := range []editor.Traffic{element("img", site+"/a.js?q"), element("script", "https://apis.google.com/js/api.js?cb=a")} {
		if refusal := p.refusal(t1); refusal.Notice != nil {
			t.Errorf("%s: %+v", t1.URL, refusal)
		}
	}
}

func TestTheGuardOpensAssetsByKindAndNoFreeQuery(t *testing.T) {
	isOpen := func(kind, address string) bool {
		u, _ := url.Parse(address)
		return slices.ContainsFunc(Editor{}.Guard(testID).Open, func(r editor.Route) bool {
			return slices.Contains(r.Types, kind) && regexp.MustCompile(r.Pattern).MatchString(address) && (r.Host == "" || r.Host == u.Host)
		})
	}
	for _, open := range [][2]string{
		{"script", site + "/_/docs/_/js/k=docs.client_js_prod.en.a/m=kix_core"}, {"script", site + "/somewhere/new"},
		{"xmlhttprequest", site + "/static/document/client/wasm/a.wasm"}, {"stylesheet", "https://www.gstatic.com/og/a.css"},
		{"font", "https://fonts.gstatic.com/l/font?kit=a_B-1&skey=0123456789abcdef&v=v20"},
		{"stylesheet", "https://fonts.googleapis.com/css?family=Roboto&lang=en"},
		{"image", "https://ssl.gstatic.com/docs/common/netcheck.gif?zx=1pcvzup5w1kx"},
		{"image", site + "/u/1/docs-images-rt/AB_c=s2048"}, {"image", "https://lh7-rt.googleusercontent.com/docsz/AB?key=c_D"},
		{"image", "https://a.fife.usercontent.google.com/b"},
		{"image", site + "/drawings/u/1/d/sA1/image?w=1&h=2&rev=3&drawingRevisionAccessToken=T&ac=1&parent=" + testID + "&resourcekey=0-a"},
	} {
		if !isOpen(open[0], open[1]) {
			t.Errorf("%s is blocked", open)
		}
		separator := map[bool]string{true: "&", false: "?"}[strings.Contains(open[1], "?")]
		if isOpen(open[0], open[1]+separator+"q=whistle") || isOpen(open[0], open[1]+separator+"text=whistle") {
			t.Errorf("%s takes a free query", open)
		}
	}
	if !isOpen("sub_frame", "https://doc-0s-1c-docstext.googleusercontent.com/export/a/b/"+testID+"?format=txt") {
		t.Error("a download stops at its redirect")
	}
	if isOpen("xmlhttprequest", testDoc+"/define/whistle") || isOpen("image", "https://example.com/a.png") {
		t.Error("a request passes that is no asset of Google's")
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
	p.refusal(post("/chrome", "title=x"))
	p.refusal(get("https://example.com/"))
}

func TestRenamesAndUploadsAskFirst(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "")
	upload := editor.Traffic{Kind: editor.Request, Method: "POST", URL: site + "/upload/document/resumable", Binary: true}
	for _, request := range []editor.Traffic{post("/chrome", "title=x"), get(testDoc + "/chrome?title=x"), upload} {
		for range 2 {
			request.Consent = false
			if refusal := p.refusal(request); refusal.Notice.Level != editor.Ask || *refusal.Answer != contented {
				t.Errorf("%s: %+v", request.URL, refusal)
			}
			request.Consent = true
			if result := p.must(request); result.LeftOut != nil {
				t.Errorf("%s: %+v", request.URL, result)
			}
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

	for written, want := range map[string]string{
		thread: thread, strings.ReplaceAll(thread, "c1", secret): strings.ReplaceAll(thread, "c1", secret),
		strings.Replace(thread, "null", `"whistle"`, 1): thread,
	} {
		sent, _ := url.ParseQuery(p.must(write("[[" + written + "],5]")).Body)
		if stored := sent.Get("p"); strings.Contains(stored, secret) || read(stored) != guard+"[["+want+"],5]" {
			t.Errorf("stored %s", stored)
		}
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
