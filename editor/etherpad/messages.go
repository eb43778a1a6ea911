package etherpad

import (
	"maps"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

var (
	// Authors' names are not protected: the server shows them to everyone.
	authorName = screen.Form(`.{1,200}`)
	author     = screen.Fitting(isAuthor)
	typeName   = screen.OneOf(`COLLABROOM CLIENT_MESSAGE CLIENT_READY SWITCH_TO_PAD CHANGESET_REQ USER_CHANGES USERINFO_UPDATE
		CHAT_MESSAGE GET_CHAT_MESSAGES SAVE_REVISION PAD_DELETE suggestUserName padoptions`)

	userInfo = screen.Optional(screen.Table{
		"userId": author, "name": authorName, "ip": screen.Form(`[\d.]{7,15}|[0-9a-f]*:[0-9a-f:]{1,40}`),
		"colorId": screen.OrNull(colour), "globalUserColor": colour,
	})
	settings = screen.Optional(screen.Group(map[string]screen.Rule{
		"showChat alwaysShowChat chatAndUsers enforceSettings": screen.Scalar,
		"lang": screen.Form(`[a-z]{2,3}(-([a-zA-Z]{2,4}|tarask))?`),
		"view": screen.Optional(screen.Group(map[string]screen.Rule{
			"showAuthorColors showLineNumbers rtlIsTrue fadeInactiveAuthorColors useMonospaceFont": screen.Scalar,
			"padFontFamily": screen.OneOf("normal monospace Quicksand Roboto Alegreya PlayfairDisplay Montserrat OpenDyslexic RobotoMono"),
		})),
	}))
	chatText = screen.Text{Spelling: cipher.AsText}.Seal
)

var hexColour = screen.Form(`#([0-9a-fA-F]{3}){1,2}`)

// colour also passes a place in the palette.
func colour(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	return screen.Scalar(s, name, v) || hexColour(s, name, v)
}

var isDeletionToken = screen.Form(`[0-9a-f]{64}`)

// deletionToken is typed by the user. Without a wrong one the server would delete the pad all the same.
func deletionToken(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	if !s.Admit(isDeletionToken, name, v) {
		*v = *rawjson.NewText("invalid")
	}
	return true
}

// envelope lists the members of any message, but for its data. The session checks every padId.
var envelope = screen.Group(map[string]screen.Rule{
	"component":                            screen.OneOf("pad"),
	"type":                                 typeName,
	"padId":                                screen.Any,
	"token":                                screen.Form(`t\.[\w-]{1,64}`),
	"sessionID":                            screen.Form(`(s\.\w{1,64},?)+`),
	"protocolVersion client_rev reconnect": screen.Scalar,
	"userInfo":                             userInfo,
	"padSettingsDefaults":                  settings,
})

// messages lists all that Etherpad 1.8 to 3.3 sends, by messageType, with the members of its data.
var messages = withEnvelope(map[string]screen.Table{
	"CLIENT_READY":  {},
	"SWITCH_TO_PAD": {},
	"USER_CHANGES": {
		"baseRev": screen.Scalar, "changeset": screen.Any,
		"apool": screen.Optional(screen.Table{"numToAttrib": sealEntries, "nextNum": screen.Scalar}),
	},
	"CHAT_MESSAGE": {
		"text": chatText,
		"message": screen.Optional(screen.Table{
			"text": chatText, "time": screen.Scalar, "userId": author, "authorId": author, "userName": authorName, "displayName": authorName,
		}),
	},
	"GET_CHAT_MESSAGES": {"start": screen.Scalar, "end": screen.Scalar},
	"CHANGESET_REQ":     {"start": screen.Scalar, "granularity": screen.Scalar, "requestID": screen.Scalar},
	"SAVE_REVISION":     {},
	"USERINFO_UPDATE":   {"userInfo": userInfo},
	"PAD_DELETE":        {"data": screen.Optional(screen.Table{"padId": screen.Any, "deletionToken": deletionToken})},
	"suggestUserName":   {"payload": screen.Optional(screen.Table{"type": typeName, "unnamedId": author, "newName": authorName})},
	"padoptions":        {"payload": screen.Optional(screen.Table{"type": typeName, "changedBy": authorName, "options": settings})},
})

func withEnvelope(dataByType map[string]screen.Table) map[string]screen.Table {
	tables := map[string]screen.Table{}
	for kind, data := range dataByType {
		data["type"] = typeName
		tables[kind] = maps.Clone(envelope)
		tables[kind]["data"] = screen.Optional(data)
	}
	return tables
}
