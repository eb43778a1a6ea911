package checkup

import (
	"iter"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
)

// A Google Doc comes in its page's inline scripts. This reads from them what extension/page/docs.js sees when they run.
const (
	docsLoader   = "DOCS_warmStartDocumentLoader."
	docsChunk    = "DOCS_modelChunk"
	docsSettings = "_docs_flag_initialData"
)

// withDocsLoads adds, behind the request for each page, the settings and the load that the hook would hand over.
func withDocsLoads(events []har.Event) (all []har.Event) {
	pages := map[int]*har.Event{}
	for i := range events {
		if e := &events[i]; e.Type == har.Document && e.Kind == editor.Response && e.Status == http.StatusOK && !e.Missing && e.Body != "" {
			pages[e.Exchange] = e
		}
	}
	for _, e := range events {
		if all = append(all, e); e.Kind != editor.Request || pages[e.Exchange] == nil {
			continue
		}
		settings, load := readDocsPage(pages[e.Exchange].Body)
		e.Traffic = editor.Traffic{Kind: editor.Fetched, URL: e.Page, Body: settings.String()}
		all = append(all, e)
		e.Kind, e.Body = editor.Load, load.String()
		all = append(all, e)
	}
	return all
}

func readDocsPage(page string) (settings, load *rawjson.Value) {
	variables, chunks, isEnded := map[string]*rawjson.Value{}, rawjson.NewArray(), false
	load = rawjson.NewObject().Set("chunks", chunks)
	for s := range inlineScripts(page) {
		for token := s.token(); token != ""; token = s.token() {
			name := strings.TrimPrefix(token, "window.")
			if (name == docsChunk || name == docsSettings) && s.skip("=") && !s.skip("=") {
				variables[name] = s.value(variables, 0)
			}
			method, isLoader := strings.CutPrefix(name, docsLoader)
			if !isLoader || !s.skip("(") {
				continue
			}
			switch arguments := rawjson.NewArray(s.values(")", variables, 0)...); method {
			case "startLoad":
				load.Set("revision", arguments.At(0))
				arguments.Items = slices.DeleteFunc(arguments.Items, func(v *rawjson.Value) bool { return v.Kind() != rawjson.String })
				load.Set("start", arguments)
			case "loadModelChunk":
				chunks.Items = append(chunks.Items, arguments.At(0))
			case "endLoad":
				isEnded = true
			}
		}
	}
	ended, _ := rawjson.Parse(strconv.FormatBool(isEnded))
	return withStringParameters(variables[docsSettings]), load.Set("ended", ended)
}

// withStringParameters spells the parameters of every request as the editor sends them.
func withStringParameters(settings *rawjson.Value) *rawjson.Value {
	const name = "info_params"
	parameters := settings.Get(name)
	if parameters.Kind() == rawjson.String {
		parameters, _ = rawjson.Parse(parameters.Text())
	}
	if parameters.Kind() != rawjson.Object {
		return settings
	}
	for i, v := range parameters.Items {
		if v.Kind() == rawjson.Number || v.Kind() == rawjson.Bool {
			parameters.Items[i] = rawjson.NewText(v.String())
		}
	}
	return settings.Set(name, parameters)
}

// inlineScripts yields those that mention the loader or the settings.
func inlineScripts(page string) iter.Seq[script] {
	return func(yield func(script) bool) {
		tokens, isInScript := html.NewTokenizer(strings.NewReader(page)), false
		for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
			if source := tokens.Raw(); isInScript && kind == html.TextToken {
				text := string(source)
				if (strings.Contains(text, "DOCS_") || strings.Contains(text, docsSettings)) && !yield(script(text)) {
					return
				}
			}
			name, _ := tokens.TagName()
			isInScript = kind == html.StartTagToken && string(name) == "script"
		}
	}
}

// lacksDocsChannel reports whether a page saved after the last part of its channel that was recorded. Chromium saves no request that is still open.
func lacksDocsChannel(events []har.Event) bool {
	isUncovered := map[int]bool{}
	for _, e := range events {
		switch path, _, _ := strings.Cut(e.URL, "?"); {
		case e.Kind == editor.Request && strings.HasSuffix(path, "/save"):
			isUncovered[e.Load] = true
		case e.Kind == editor.Response && e.Method == http.MethodGet && strings.HasSuffix(path, "/bind") && !e.Missing:
			delete(isUncovered, e.Load)
		}
	}
	return len(isUncovered) > 0
}
