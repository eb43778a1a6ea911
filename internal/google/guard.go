package google

import (
	"slices"

	"inkveil/editor"
	"inkveil/internal/screen"
)

// Code, styles, fonts and pictures load by their kind from Google's own hosts, at
// any path. None takes a free query, where text could go.
const (
	onEditorHost  = `^https://docs\.google\.com/`
	onStaticHost  = `^https://[^/]*\.gstatic\.com/`
	onPictureHost = `^https://lh[^./]*\.(googleusercontent|google|ggpht)\.com/`
	onContentHost = `^https://[^/]*\.usercontent\.google\.com/`

	noQuery = `[^?]*$`
	// A picture's address may end in a key that Google made.
	onlyKey = `[^?]*(\?key=[\w-]*)?$`
	// A script's own request shows no kind, so there the path must.
	codePath = `(static/|_/[^?]*/(js|ss)/)`
)

var (
	anyAsset = []string{"script", "stylesheet", "font", "image"}
	picture  = []string{"image"}
	download = []string{"sub_frame", "other"}

	openRoutes = []editor.Route{
		{Pattern: onEditorHost + noQuery, Types: anyAsset},
		{Pattern: onEditorHost + codePath + noQuery, Types: []string{"xmlhttprequest"}},
		{Pattern: onStaticHost + noQuery, Types: slices.Concat(anyAsset, []string{"xmlhttprequest"})},
		{Pattern: `^https://apis\.google\.com/` + noQuery, Types: []string{"script"}},
		{Pattern: `^https://fonts\.googleapis\.com/css2?\?family=[^&]*(&(lang|display)=[\w-]*)?$`, Types: []string{"stylesheet"}},
		{Pattern: `^https://fonts\.gstatic\.com/l/font\?kit=[\w-]*&skey=[0-9a-f]*&v=v?\d*$`, Types: []string{"font"}},

		{Pattern: onEditorHost + `[^?]*(docs|slides)-images-` + onlyKey, Types: picture},
		{Pattern: onPictureHost + onlyKey, Types: picture},
		{Pattern: onContentHost + onlyKey, Types: picture},
		{Pattern: `^https://drive\.google\.com/[^?]*drive-` + noQuery, Types: picture},
		{Host: "docs.google.com", Pattern: `^[^?]*/drawings/[^?]*/image\?(` + drawingParameter + `=[^&]*(&|$))*$`, Types: picture},

		// A slideshow's frame comes empty, and asks the editor for each slide. The tab's rules hold in it.
		{Host: "docs.google.com", Pattern: `^[^?]*/localpresent(\?(` + slideshowParameter + `=[^&]*&?)*)?(#|$)`, Types: []string{"sub_frame"}},

		// The editor takes itself for offline if it cannot load these.
		{Pattern: `^https://ssl\.gstatic\.com/docs/common/netcheck\.gif\?zx=[0-9a-z]*$`, Types: picture},
		{Pattern: `^https://www\.google\.com/images/cleardot\.gif\?zx=[0-9a-z]*$`, Types: picture},

		{Pattern: onEditorHost + `[^?]*/export(\?format=|/[a-z]+\?id=)`, Types: download},
		{Pattern: `^https://doc-[^./]*\.googleusercontent\.com/export/[^?]*(\?format=|$)`, Types: download},
		{Pattern: onEditorHost + `[^?]*/leave(\?|$)`, Types: []string{"ping"}, Method: "post"},
	}
)

// drawingParameter names some by their ends, to stay within the browsers' cap on a pattern.
const drawingParameter = `(w|h|rev|ac|ais|fmt|parent|invite|usp|tab|nded|ouid|\w*(key|oken|_params|_files))`

const slideshowParameter = `(id|hl|rm|slide|start|loop|delayms|ouid|\w*(user|key|oken|_params))`

// Guard implements editor.Editor. The editors have one site, so they must have one list of what is open.
func (*App) Guard(id string) editor.Guard {
	open := slices.Clone(openRoutes)
	for i := range open {
		if open[i].Method == "" {
			open[i].Method = "get"
		}
	}
	return editor.Guard{
		Site:        site,
		Names:       []string{id},
		Pages:       []string{"||docs.google.com/*" + id},
		Open:        open,
		Frames:      []string{`^https://(docs|drive)\.google\.com/[^?]*driveshare`},
		Redirectors: []string{`^https?://(www\.)?google\.com/url\?`},
		Lookups:     []string{`^https?://([^/]*\.)?google\.com/[^?]*\?(.*&)?(q|query|text)=`},
		Others:      []string{`^https://[^/]*docs\.google\.com/[^?]*/d/`},
	}
}

var (
	// isAsset recognises, without its query, an asset that a script asks for itself.
	isAsset = screen.Whole(`(` + onEditorHost + `(` + codePath + `|.*(docs|slides)-images-|.*\.(js|css|wasm|woff2?)$)|` +
		onStaticHost + `|` + onPictureHost + `).*`)
	// isEditorCode recognises the editor's modules by their names, on any host.
	isEditorCode = screen.Whole(`.*(/_/docs/_/js/|client_js_|\bm=[^/&]*kix).*|` + onEditorHost + `[^?]*(/js/.*|\.js(\?.*)?)`)
	// isRestart recognises where the editor goes, again and again, when it cannot load its code.
	isRestart = screen.Whole(`.*[?&]usp=fatal-error-notifier-usp.*`)
)
