package google

import (
	"crypto/rand"
	"strings"
	"unicode"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

var (
	numberOrFlag = screen.Form(`-?\d{1,25}|true|false`)
	sessionID    = screen.Fitting(screen.Whole(`[0-9a-f]{1,32}|\w`))
	pictureID    = screen.Fitting(IsGenerated)
)

// parameterTable lists the parameters of a query, a body or an upload's metadata, on any route.
var parameterTable = screen.Group(map[string]screen.Rule{
	// The document, the account and the session.
	"vc c w flr smv ouid includes_info_params cros_files nded authuser gsi": numberOrFlag,
	"id authkey invite urp": screen.Opaque,
	"sid":                   sessionID,
	"u":                     screen.Form(`(ANONYMOUS_)?\d{1,25}`),
	"token at":              screen.Form(`[\w-]{1,128}:\d{10,16}`),
	"smb":                   screen.Form(`\[\d{1,10}(, ?[\w=+/-]{0,64})?\]`),
	"resourcekey":           screen.Form(`\d-[\w-]{1,40}`),
	"tab":                   screen.Form(`t\.\w{1,14}`),
	"usp":                   screen.OneOf("sharing share_link docs_home docs_web drive_link drive_web drivesdk gmail"),
	"tfe":                   screen.Form(`[a-z]{2}_\d{1,6}`),

	// Saving. The map holds the id that the server gave each picture.
	"rev syncReason":  numberOrFlag,
	"blobIdMap":       screen.JSON(screen.Map(IsGenerated, screen.Fitting(isUploaded))),
	"httpaction":      screen.OneOf("/save"),
	"upload_protocol": screen.OneOf("multipart resumable"),
	"upload_id":       screen.Fitting(func(id string) bool { return isToken(id) && hasDigit(id) }),

	// The channel, and catching up.
	"VER CVER CI AID OAID lsq cimpl xld t count ar acbri cr catchupMode msfi reqId startRev": numberOrFlag,
	"mac arat gsessionid": screen.Opaque,
	"SID OSID":            screen.Form(`[0-9A-F]{8,32}`),
	"RID":                 screen.Form(`\d{1,10}|rpc`),
	"TYPE MODE":           screen.OneOf("xmlhttp terminate init"),
	"zx":                  cacheBuster,
	"arm":                 screen.JSON(screen.Map(isMapKey, screen.Scalar)),

	// The minor routes.
	"active useAllSubsets changes modTime hibernationDurationSeconds": numberOrFlag,
	"preferences": screen.JSON(screen.Map(screen.Whole(`(docs|kix|punch|sketchy)-[\w-]{1,64}`), screen.Scalar)),
	"event":       screen.OneOf("ENTER EXIT GOT_RTC_CHANGE HIBERNATE_PING SESSION_END_WHILE_HIBERNATING"),
	"format":      screen.OneOf("woff woff2 ttf txt md html zip docx odt rtf pdf epub pptx odp xlsx ods csv tsv"),
	"families":    screen.Form(`([\pL\pN .-]{1,48}(;[1-9]00)?(,|$))+`),
	"renderOps": screen.JSON(screen.Map(isMapKey, screen.Slots(screen.OneOf("image drawingRevisionAccessToken"), screen.Object(
		screen.Group(map[string]screen.Rule{
			"cosmoId drawingId container lvrat hrat rt": pictureID,
			"revision srn ern hrn ais":                  screen.Scalar,
		}),
	)))),
	"kit skey v key": screen.Opaque,
})

var (
	isToken       = screen.Whole(`[\w-]{1,512}`)
	isCacheBuster = screen.Whole(`[0-9a-z]{1,13}`)
	isShortKey    = screen.Whole(`[a-z]{0,2}\d{1,6}`)
)

// cacheBuster replaces a random value that happens to be all letters, as a word is.
func cacheBuster(_ *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
	fits := isCacheBuster(v.Text())
	if fits && !hasDigit(v.Text()) {
		*v = *rawjson.NewText(strings.ToLower(rand.Text()[:12]))
	}
	return fits
}

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

func isUploaded(id string) bool { return id == "FAILED_IMAGE_UPLOAD" || IsGenerated(id) }

func isMapKey(key string) bool { return isShortKey(key) || IsGenerated(key) }

// parameter returns the Rule for a parameter of this route, or nil.
func (r route) parameter(name string) screen.Rule {
	if rule := r.parameters[name]; rule != nil {
		return rule
	}
	if rule := parameterTable[name]; rule != nil || !r.TakesNumbers || !editor.IsKeyword(name) {
		return rule
	}
	return numberOrFlag
}

var headerTable = screen.Group(map[string]screen.Rule{
	"x-same-domain x-client-deadline-ms x-goog-authuser x-no-abort x-goog-upload-offset": numberOrFlag,

	"accept": screen.Form(`((\*|application|image|text)/[\w*+.-]{1,30}(; ?q=[\d.]+)?(, ?|$))+`),
	"content-type": screen.Form(`(?i)(application/(x-www-form-urlencoded|json|octet-stream)|text/plain)(; ?charset=utf-8)?` +
		`|multipart/form-data; ?boundary=[\w-]{1,70}`),
	"authorization":           screen.Form(`(SAPISID\w*HASH \d+_[0-9a-f]{40}(_\w)? ?)+`),
	"x-requested-with":        screen.OneOf("XMLHttpRequest"),
	"x-build":                 screen.Form(`editors\.[a-z-]+_\d{8}[\w.]{0,16}`),
	"x-rel-id":                screen.Form(`[0-9a-f]{1,8}\.[0-9a-f]{1,16}\.[a-z]`),
	"x-goog-upload-protocol":  screen.OneOf("multipart resumable"),
	"x-goog-upload-command":   screen.Form(`start|query|cancel|upload|finalize|upload, finalize`),
	"x-goog-upload-file-name": screen.Opaque,
})
