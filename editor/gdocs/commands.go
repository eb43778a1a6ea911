package gdocs

import (
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// role is what a command does to the text.
type role uint8

const (
	unknown role = iota
	// points at text, or at nothing, and leaves its length alone.
	points
	inserts
	deletes
	// selects is a cursor.
	selects
	// groups other commands.
	groups
	// replaces the whole document by the commands in it.
	replaces
	// clearsTab adds a tab or deletes one.
	clearsTab
)

// A command is what the table knows of one type.
type command struct {
	role    role
	members screen.Table
	// children names the member in which it holds other commands.
	children string
}

// memberTable says what each member is, in whichever command.
var memberTable = screen.Group(map[string]screen.Rule{
	"ibi si ei spi mv law tc": screen.Scalar,
	"ty mts nmc snapshot":     screen.Any,
	"s":                       isString,
	"id sugid tdai tti tnti":  google.AnyID.Seal,
	"st":                      savedStyle,
	"et":                      google.EntityType,
	"sm epm":                  propertyMap,
	"nmr":                     namespace,
	"uof":                     numbers,
	"mb ord":                  screen.Opaque,
	"tai tnai":                user,
	"tt":                      prose(uncapped).text.Seal,
	"tdd":                     screen.Object(screen.Table{"d": hideDay, "zi": screen.OrNull(zone)}),
	"tuf":                     screen.Slots(screen.OneOf("c dd t")),
	"cl al":                   place,
	"sr osr csr asr":          numbers,
	"ns":                      screen.OrNull(screen.Opaque),
})

// commandTable lists every type. A nested model's goes by its namespace, as in "nm/ksm".
var commandTable = byType([]struct {
	types, members string
	role           role
	// data is the Rule for the one member that differs from type to type, which is the last.
	data screen.Rule
}{
	// Text, and suggestions about it.
	{"is", "ibi s", inserts, nil},
	{"iss", "sugid ibi s", inserts, nil},
	{"ds dss", "si ei", deletes, nil},
	{"msfi msfd usfd ras", "sugid si ei", points, nil},
	{"as astss sas", "sugid st si ei sm", points, nil},

	// Entities: pictures, lists, chips and the like.
	{"ae ase ue use sue", "sugid et id epm law", points, nil},
	{"de dse mefd uefd rue", "sugid et id", points, nil},
	{"te tse ste rte", "sugid id spi", points, nil},
	{"nm/dtvc", "nmr nmc", points, vote},

	// Commands in commands. A tab's text is in ksm.
	{"mlti", "mts", groups, nil},
	{"nm/ksm", "nmr nmc", groups, nil},
	{"rplc rvrt", "snapshot", replaces, nil},

	// Cursors.
	{"mc", "cl al sr osr csr asr ns", selects, nil},
	{"s", "ts", groups, screen.Object(screen.Table{"nmr": namespace, "nmc": screen.Any})},

	// Tabs.
	{"mkch", "d", points, screen.Slots(tabProperties, ids)},
	{"ac", "d", clearsTab, screen.Slots(ids, tabProperties, ids)},
	{"dc", "d", clearsTab, ids},
	{"ucp", "d", points, screen.Slots(ids, delta(tabProperties), ids)},
	{"mch", "d", points, numbers},
	{"utlp", "d", points, screen.Slots(delta(pairs(map[int]screen.Rule{1: google.Locale})), ids)},

	// Tasks.
	{"at rt ut dt", "tdai tti tai tnti tnai tt tc tdd tuf", points, nil},

	// Comments that are held in the model.
	{"dat", "d", points, screen.Slots(ids, ids, threadRecord, postRecord, ids)},
	{"dar", "d", points, screen.Slots(ids, ids, ids, postRecord, ids)},
	{"dut", "d", points, screen.Slots(ids, ids, delta(threadRecord), ids)},
	{"dup", "d", points, screen.Slots(ids, ids, ids, delta(postRecord), ids)},
	{"ddt ddr dtf", "d", points, ids},
	{"acrd", "d", points, screen.Slots(change(reactionRecord), ids)},
	{"apdd", "d", points, screen.Slots(change(personRecord), ids)},

	// The model's own bookkeeping.
	{"null", "", points, nil},
	{"umv", "mv", points, nil},
	{"umfbs", "mb", points, nil},
	{"uof", "uof", points, nil},
	{"ord", "ord", points, nil},
})

func byType(rows []struct {
	types, members string
	role           role
	data           screen.Rule
}) map[string]command {
	table := map[string]command{}
	for _, row := range rows {
		c, last := command{role: row.role, members: screen.Table{"ty": screen.Any}}, ""
		for last = range strings.FieldsSeq(row.members) {
			c.members[last] = memberTable[last]
		}
		if row.data != nil {
			c.members[last] = row.data
		}
		if c.role == groups || c.role == replaces {
			c.children = last
		}
		for ty := range strings.FieldsSeq(row.types) {
			table[ty] = c
		}
	}
	return table
}

// describe returns a command's type, and the zero command if the table lacks it.
func describe(v *rawjson.Value) (ty string, c command) {
	if ty = v.Get("ty").Text(); ty == "nm" {
		return ty, commandTable["nm/"+v.Get("nmr").At(0).Text()]
	}
	if strings.Contains(ty, "/") {
		return ty, command{}
	}
	return ty, commandTable[ty]
}

func isString(_ *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
	return v.Kind() == rawjson.String
}
