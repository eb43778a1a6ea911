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

// Google's editors carry a document in their page's inline scripts. This reads from them what
// extension/page/google.js and each editor's own hook see when they run.
const (
	loaderVariable   = "DOCS_warmStartDocumentLoader"
	settingsVariable = "_docs_flag_initialData"
)

// pageVariables are those that hold what a hook is given.
var pageVariables = []string{settingsVariable, "DOCS_modelChunk", "modelChunk", "SK_config", "bootstrapData"}

// withGoogleLoads adds, behind the request for each page, the settings and the load that the hook would hand over.
func withGoogleLoads(editorName string, events []har.Event) (all []har.Event) {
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
		settings, load := readGooglePage(editorName, pages[e.Exchange].Body)
		for _, given := range settings {
			e.Traffic = editor.Traffic{Kind: editor.Fetched, URL: e.Page, Body: given.String()}
			all = append(all, e)
		}
		e.Kind, e.Body = editor.Load, load.String()
		all = append(all, e)
	}
	return all
}

// A googlePage is one that is being read.
type googlePage struct {
	editor    string
	variables map[string]*rawjson.Value
	// loaders are the names under which the hook would hold the loader.
	loaders  map[string]bool
	settings []*rawjson.Value
	load     *rawjson.Value
	isEnded  bool
}

func readGooglePage(editorName, source string) (settings []*rawjson.Value, load *rawjson.Value) {
	p := googlePage{
		editor: editorName, variables: map[string]*rawjson.Value{}, loaders: map[string]bool{loaderVariable: editorName != sheets},
		load: rawjson.NewObject().Set("chunks", rawjson.NewArray()),
	}
	for s := range inlineScripts(source) {
		for token := s.token(); token != ""; token = s.token() {
			p.statement(&s, strings.TrimPrefix(token, "window."))
		}
	}
	ended, _ := rawjson.Parse(strconv.FormatBool(p.isEnded))
	return append(p.settings, withStringParameters(p.variables[settingsVariable])), p.load.Set("ended", ended)
}

// statement reads on from a name, if it is assigned or called in a way that matters.
func (p *googlePage) statement(s *script, name string) {
	if slices.Contains(pageVariables, name) {
		p.assign(s, name)
		return
	}
	if next := *s; p.editor == slides && next.skip("=") && strings.HasSuffix(next.token(), ".getWarmStartDocumentLoader") {
		p.loaders[name] = true
	}
	owner, method, _ := strings.Cut(name, ".")
	isSlidesStart, isSheetsLoad := p.editor == slides && name == "init_editor", p.editor == sheets && name == "trixApp.load"
	if !p.loaders[owner] && !isSlidesStart && !isSheetsLoad || !s.skip("(") {
		return
	}
	switch arguments, chunks := rawjson.NewArray(s.values(")", p.variables, 0)...), p.load.Get("chunks"); {
	case isSlidesStart:
		p.settings = append(p.settings, arguments.At(0))
	case isSheetsLoad:
		chunks.Items, p.isEnded = append(chunks.Items, arguments.At(1)), true
	case method == "startLoad":
		p.load.Set("revision", arguments.At(0))
		arguments.Items = slices.DeleteFunc(arguments.Items, func(v *rawjson.Value) bool { return v.Kind() != rawjson.String })
		p.load.Set("start", arguments)
	case method == "loadModelChunk":
		chunks.Items = append(chunks.Items, arguments.At(0))
	case method == "endLoad":
		p.isEnded = true
	}
}

// assign reads `= value` or `['member'] = value`.
func (p *googlePage) assign(s *script, name string) {
	member := ""
	if s.skip("[") {
		member = unquote(s.token())
		s.skip("]")
	}
	if !s.skip("=") || s.skip("=") {
		return
	}
	if member == "" {
		p.variables[name] = s.value(p.variables, 0)
	} else if object := p.variables[name]; object.Kind() == rawjson.Object {
		// Without variables, so that no object comes to hold itself.
		object.Keys, object.Items = append(object.Keys, member), append(object.Items, s.value(nil, 0))
	}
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

func inlineScripts(page string) iter.Seq[script] {
	return func(yield func(script) bool) {
		tokens, isInScript := html.NewTokenizer(strings.NewReader(page)), false
		for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
			if isInScript && kind == html.TextToken && !yield(script(tokens.Raw())) {
				return
			}
			name, _ := tokens.TagName()
			isInScript = kind == html.StartTagToken && string(name) == "script"
		}
	}
}

// lacksGoogleChannel reports whether a page saved after the last part of its channel that was recorded. Chromium saves no request that is still open.
func lacksGoogleChannel(events []har.Event) bool {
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
