package gsheets

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A command is [type, message]. These are the types that the code has to tell apart.
const (
	group      = 4444216
	nothing    = 14830763
	selection  = 30710966
	setRange   = 21299578
	setCells   = 25813757
	setColumns = 341438337
	pasteCells = 42492482
	reorder    = 32228160
	addTab     = 21350203
	changeTab  = 26812461
	markStale  = 25104121

	addObject    = 27809640
	changeObject = 27809644

	addConditional    = 45416218
	changeConditional = 44700502
	deleteConditional = 44630520
)

// wrappers hold other commands in place of a message: a list, a revert, a replacement, and one that is not kept.
var wrappers = map[int]bool{group: true, 14130306: true, 15958974: true, 42421689: true}

// moving commands change which cell a later one means, or write cells. A save cannot go on without one.
var moving = map[int]bool{
	setRange: true, setCells: true, setColumns: true, pasteCells: true, reorder: true, addTab: true,
	24502104: true, 25037233: true, 24549788: true, 29396799: true, 31997291: true,
}

var (
	area = shape("range", needing, fields{"1": tab, "2 3 4 5": number})

	// metadata is what scripts attach to a tab, a row or the file.
	metadata = some(shape("metadata", needing, fields{"1 4": id, "2 3": text, "5": number}))

	tabProperties = properties("tab", fields{
		"1 2 4 5 6 7 8 9 11 12 13 14 19": number,
		"3":                              tabName,
		"10 15 18":                       structure,
		"16": shape("print", lenient, fields{
			"1 2 3 4 5 6 7 8 9 10 11 12 15 16 17 18": number,
			"13 14":                                  shape("header", lenient, fields{"1 2 3": text}),
		}),
		"17": shape("paper", lenient, fields{"1": setting(`(?i)[AB]\d|letter|legal|tabloid|statement|executive|folio|[\d.]+x[\d.]+`), "2 3 4": number, "5": structure}),
		"20": computing("data-source"),
	})

	fileProperties = shape("file", needing, fields{"2": number, "1": some(shape("file-property", strict, fields{
		"1 2 5 6 7 8 9 11 12 13 14 15 16 18 19 20 21 22 23": number,

		"3":  setting(`[a-z]{2,3}(_[A-Z][a-z]{3})?(_[A-Z]{2}|_\d{3})?`),
		"4":  setting(`(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Etc|Europe|Indian|Pacific)(/[\w+-]{1,30}){1,2}|GMT|UTC`),
		"10": format,
		"17": metadata,
		"24": shape("theme", lenient, fields{"1": number, "2": font, "3": structure}),
	}))})

	columnType = shape("column-type", lenient, fields{"1 2": text, "3": number, "4": computing("validation"), "5": format})

	lineProperties = properties("line", fields{"1 2 3 4 5 8 9 10": number, "6": metadata, "7": structure, "11": columnType})

	banding = shape("banding", lenient, fields{"1 2 4 6": format, "3 5": number})

	table = shape("table", lenient, fields{
		"1":   shape("bandings", lenient, fields{"1 2": banding}),
		"2":   rangeName,
		"3":   some(shape("table-column", lenient, fields{"1 2 4": number, "3": shape("column", lenient, fields{"1 2": number, "3": columnType})})),
		"4 5": structure,
	})

	// The editor finds tables by itself, and notes their header cells.
	foundTable = shape("found-table", lenient, fields{
		"1 6 7": number, "2": area, "4 5": structure,
		"3": all(shape("found-column", lenient, fields{"1": text, "2": area, "3 4 5 6 7 8": number, "9": derived})),
	})

	filter = shape("filter", needing, fields{
		"1":                    all(shape("filter-column", needing, fields{"1 3": number, "2": computing("filter")})),
		"3":                    text,
		"12":                   id,
		"4 5 6 8 11 13 15 17":  number,
		"2 7 9 10 14 16 18 19": structure,
	})

	rangeProperties = shape("range-properties", needing, fields{
		"1 2": number,
		"3 5": id,
		"4":   filter,
		"6":   shape("protection", lenient, fields{"1 2": number, "3": text, "4": id}),
		"7":   shape("linked-range", lenient, fields{"1": id}),
		"8":   table,
		"10":  shape("found-tables", lenient, fields{"1 2 3 6": number, "4 5": foundTable}),
		// The editor's own analyses and suggestions quote cells.
		"11 12 13 14": derived,
	})

	rangeOwner = shape("range-owner", needing, fields{"1": id, "2": number})

	filterViews = shape("filter-views", needing, fields{
		"1 2": number, "3 4": id, "9": shape("slicer", needing, fields{"1": number, "2": tab, "3": id}),
		"8": shape("filter-view", needing, fields{
			"1 3 4 6 7 10 11": number, "2": id, "5": area, "9": text,
			"8": shape("filter-range", needing, fields{"1 4": number, "2": id, "3": area}),
		}),
	})

	cursor = shape("selection", needing, fields{"1": shape("cursor", needing, fields{
		"1": shape("active-cell", needing, fields{"1": tab, "2 3": number}), "2 4": all(area), "5": number, "6": all(id),
	})})
)

// properties is for a list of changes, each to one property.
func properties(title string, table fields) rule {
	return shape(title, needing, fields{"1": some(shape(title+"-property", strict, table))})
}

// object is for a picture, a drawing or a chart that floats over the cells.
func object(itsID rule) rule {
	return shape("object", needing, fields{
		"1": itsID,
		"2": shape("object-kind", strict, fields{
			"1": number, "2": picture, "4": shape("drawing", needing, fields{"1 2": id, "3 4 5": number}),
			"3 5 6": computing("chart"),
		}),
		"3 4 7 9": structure,
		"5 6 8":   text,
	})
}

// chartField is in an object's kind, and chartRange is a role.
const chartField, chartRange = 3, 3

// rangeRole refuses the range that a chart reads.
func rangeRole(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	if role, _ := v.Int(); role == chartRange {
		return computing("chart")(o, name, v)
	}
	return number(o, name, v)
}

// reference passes a formula that only points at ranges, which is how a range is given a name.
func reference(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	if !isReference(message{v, o.spelling}) {
		return computing("formula")(o, name, v)
	}
	return referenceFields(o, name, v)
}

var (
	equalsSign      = leaf(screen.OneOf("="))
	referenceFields = shape("reference", strict, fields{
		"1": shape("steps", strict, fields{"1": all(shape("step", strict, fields{"1 6": number, "2": equalsSign}))}),
		"2": shape("tokens", strict, fields{"1": all(shape("token", strict, fields{"1 3": number, "2": equalsSign}))}),
		"3": leaf(screen.Fitting(isSignature)),
	})
)

func namedFormula(itsID rule) rule {
	return shape("name", needing, fields{
		"1 2 8": number, "3": itsID, "4": rangeName, "5": tab, "6": structure, "7": reference, "10 11": text, "9": derived,
	})
}

func namedRanges(itsID rule) rule {
	return shape("named-ranges", needing, fields{"1 2 7": number, "3": itsID, "4": rangeName, "5": id, "6": all(id)})
}

func command(table fields) rule { return shape("command", needing, table) }

// commands holds the rule for each type's message.
var commands = map[int]rule{
	setRange:   command(fields{"1": area, "2": cell, "3": tables}),
	setCells:   command(fields{"1": area, "2": tables, "3": positionedCells, "4": all(cell)}),
	pasteCells: command(fields{"1": all(shape("paste", needing, fields{"1 2": area, "3": positionedCells})), "2": tables, "3 4": number}),
	reorder:    command(fields{"1": area, "2": number, "3 4": all(number), "5": positionedCells, "6": tables}),

	// Rows and columns: insert, delete, move, resize or hide, and the size of a tab.
	24502104: command(fields{"1": tab, "2 3 4 5": number}),
	25037233: command(fields{"1": tab, "2 3 4": number}),
	24549788: command(fields{"1 2": tab, "3 4": structure}),
	29921628: command(fields{"1": tab, "2": number, "3": structure, "4": lineProperties}),
	25808989: command(fields{"1": tab, "2 3": number}),
	72816020: command(fields{"1": tab, "2 3": number}),

	// Merge and unmerge.
	27911206: command(fields{"1": area}),
	27911481: command(fields{"1": area}),

	// Tabs: add, change, delete, move, and the times of their edits. Then the file.
	addTab:    command(fields{"1 2 5 6": number, "3": tab, "4": tabProperties}),
	changeTab: command(fields{"1": tab, "2": tabProperties}),
	29396799:  command(fields{"1 2": structure}),
	31997291:  command(fields{"1 2": number}),
	149980211: command(fields{"1": tab, "2": properties("tab-state", fields{"1 2 4 5": number, "3": metadata})}),
	28950036:  command(fields{"1": fileProperties}),

	// Ranges with a role: add, change, delete. Then filters, and names of two kinds.
	34070425:  command(fields{"1": newID, "2": area, "3": rangeRole, "4": rangeProperties, "5": number, "6": rangeOwner}),
	34075073:  command(fields{"1": id, "2": area, "3 5 6": number, "4": rangeProperties, "7": rangeOwner}),
	34076932:  command(fields{"1": id, "2 3": number}),
	39390250:  command(fields{"1": tab, "2": filterViews}),
	36960215:  command(fields{"1": namedRanges(newID)}),
	39495741:  command(fields{"1": namedRanges(id)}),
	39377807:  command(fields{"1": id}),
	143568585: command(fields{"1": namedFormula(newID)}),
	143439919: command(fields{"1": namedFormula(id)}),
	144455152: command(fields{"1": id}),

	// Floating objects: add, change, delete.
	addObject:    command(fields{"1": object(newID)}),
	changeObject: command(fields{"1": object(id), "2": computing("chart")}),
	27809648:     command(fields{"1": id, "2": tab}),

	// Conditional formats go by their place in a tab's list. See outgoing.isMisnumbered.
	addConditional:    computing("conditional-format"),
	changeConditional: computing("conditional-format"),
	deleteConditional: command(fields{"1": tab, "2": number, "3": all(area)}),

	// Which ranges and outside data are to be worked out again.
	markStale: structure,
	105059328: structure,

	// What the editor has concluded about a column, from its values.
	257375538: derived, 274026342: derived,

	// Imports and connected data, and the rules that act on a cell's value.
	38362568: computing("import"), 38362569: computing("import"), 461640252: computing("import"),
	38362570:  command(fields{"1": id, "2": derived, "4": number}),
	211682579: computing("data-source"), 215251860: computing("data-source"), 514397479: computing("data-source"),
	465151419: computing("automation"), 468716913: computing("automation"),
	466758656: command(fields{"1": id}),

	selection: cursor,
}
