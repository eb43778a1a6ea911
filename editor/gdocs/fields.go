package gdocs

import (
	"regexp"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A field says what becomes of a string, other than the text, in a command.
// It passes if it has the form of formatting; else it is sealed, if the field
// takes text; else it stops the save, like a string in no known field.
type field struct {
	formatting *regexp.Regexp
	takesText  bool
	spelling   cipher.Spelling
}

var (
	identifier = regexp.MustCompile(`^[\w.:-]{1,128}$`)
	keyword    = regexp.MustCompile(`^[A-Za-z][\w-]{0,31}$`)
	tabID      = regexp.MustCompile(`^t\.\w{1,32}$`)
	// Property names have a prefix. A key without one could be a word in a map.
	propertyName = regexp.MustCompile(`^[a-z][a-z0-9]{0,11}[_-][\w-]{1,24}$`)
)

var fields = func() map[string]field {
	table := map[string]field{}
	add := func(f field, names string) {
		for name := range strings.FieldsSeq(names) {
			table[name] = f
		}
	}
	add(field{formatting: keyword}, "ty st et op ts_va lgs_l")
	add(field{formatting: identifier},
		"id sugid ls_id fs_id ps_hdid ps_rd ds_rtd eo_rtd i_cid d_id das_a nrs_ei iws_iwids")
	add(field{formatting: regexp.MustCompile(`^#[0-9a-fA-F]{3,8}$`)}, "hclr_color ts_fgc ts_bgc")
	add(field{formatting: regexp.MustCompile(`^[\pL\pN .-]{1,48}$`)}, "ts_ff")
	// A list's glyphs are text once someone types a prefix such as "Witness %0".
	add(field{formatting: regexp.MustCompile(`^(%\d|[^\pL\pN]){1,32}$`), takesText: true, spelling: cipher.AsText},
		"b_gf b_gs")
	add(field{takesText: true, spelling: cipher.AsText}, "eo_ad eo_at dfie_dt nre_n per_n phe_dt tple-t seqf_lbl")
	add(field{takesText: true, spelling: cipher.AsURL}, "ulnk_url i_src tple-u")
	add(field{takesText: true, spelling: cipher.AsEmail}, "per_e")
	table[tabField] = field{formatting: tabID}
	table[titleField] = field{takesText: true, spelling: cipher.AsText}
	return table
}()

// These stand for places that have no key of their own.
const (
	tabField   = "tab id"
	titleField = "tab title"
)

// spellingFields hold misspelt words, or hashes of them. The editor works them out again.
var spellingFields = []string{"sc_ow", "sc_sugg", "isc_osh", "scsm_shash"}

// wrapperKeys wrap the value of a list-valued property without naming a new field.
var wrapperKeys = []string{"cv", "opValue", "opIndex"}

func (f field) passes(text string) bool { return f.formatting != nil && f.formatting.MatchString(text) }

// eachString calls visit for every non-empty string of a command, but for its
// text and the commands in it, with the field that holds it.
func eachString(s step, visit func(name string, v *rawjson.Value)) {
	for i, key := range s.Keys {
		switch v := s.Items[i]; {
		case key == "ty", key == "s" && s.role == inserts && v.Kind() == rawjson.String:
		case key == childKeys[s.ty] && (s.role == groups || s.role == replaces):
		case key == "nmr" && s.role == groups && v.Kind() == rawjson.Array:
			for _, item := range v.Items[min(1, len(v.Items)):] {
				walkStrings(item, tabField, visit)
			}
			if v.At(0).Text() != "ksm" {
				walkStrings(v.At(0), key, visit)
			}
		case key == "d" && s.role == namesTab:
			walkStrings(v, tabField, visit)
		default:
			walkStrings(v, key, visit)
		}
	}
}

func walkStrings(v *rawjson.Value, name string, visit func(string, *rawjson.Value)) {
	switch v.Kind() {
	case rawjson.String:
		if v.Text() != "" {
			visit(name, v)
		}
	case rawjson.Array:
		tag, _ := v.At(0).Int()
		for i, item := range v.Items {
			if name == tabField && tag == 1 && i == 1 && item.Kind() == rawjson.String {
				walkStrings(item, titleField, visit)
			} else {
				walkStrings(item, name, visit)
			}
		}
	case rawjson.Object:
		for i, key := range v.Keys {
			if slices.Contains(wrapperKeys, key) {
				key = name
			}
			walkStrings(v.Items[i], key, visit)
		}
	default:
	}
}

// dropSpelling removes the spelling fields from a value, at any depth.
func dropSpelling(v *rawjson.Value) {
	for _, name := range spellingFields {
		v.Delete(name)
	}
	for _, item := range v.Items {
		if len(item.Items) > 0 {
			dropSpelling(item)
		}
	}
}

// screen returns the name of the first thing in a command that could carry
// text in clear and that the user has not allowed, or "".
func screen(s step, allowed func(string) bool) (name string) {
	refuse := func(kind, what string) {
		if found := editor.BlockName(kind, what); name == "" && !allowed(found) {
			name = found
		}
	}
	if s.role == unknown {
		refuse("command", s.ty)
		return name
	}
	if hasDuplicateKeys(s.Value) {
		return editor.BlockName("field", "")
	}
	for i, key := range s.Keys {
		if !keyword.MatchString(key) {
			refuse("field", "")
		} else if key != childKeys[s.ty] {
			screenKeys(s.Items[i], key, refuse)
		}
	}
	eachString(s, func(name string, v *rawjson.Value) {
		if f := fields[name]; !f.takesText && !f.passes(v.Text()) {
			refuse("field", strings.ReplaceAll(name, " ", "_"))
		}
	})
	return name
}

func screenKeys(v *rawjson.Value, parent string, refuse func(kind, what string)) {
	for i, item := range v.Items {
		name := parent
		if v.Kind() == rawjson.Object {
			name = v.Keys[i]
			structural := name == "op" || name == "ty" ||
				slices.Contains(wrapperKeys, name) || slices.Contains(positionKeys, name)
			if !structural && !propertyName.MatchString(name) {
				refuse("field", parent)
			}
		}
		screenKeys(item, name, refuse)
	}
}

// hasDuplicateKeys matters because only one member of a key is ever rewritten.
func hasDuplicateKeys(object *rawjson.Value) bool {
	sorted := slices.Clone(object.Keys)
	slices.Sort(sorted)
	return len(slices.Compact(sorted)) < len(object.Keys)
}

// sealFields seals the strings of a screened command that can hold text.
func sealFields(s step, seal func(text string, spelling cipher.Spelling) string) {
	eachString(s, func(name string, v *rawjson.Value) {
		if f := fields[name]; f.takesText && !f.passes(v.Text()) {
			*v = *rawjson.NewText(seal(v.Text(), f.spelling))
		}
	})
}

// scriptURL matches what the server would have refused as a link, could it have seen it.
var scriptURL = regexp.MustCompile(`(?i)^(javascript|vbscript|data):`)

// unsealFields reverses sealFields, and counts the characters that were in clear.
func unsealFields(s step, key *cipher.Key) (inClear int) {
	eachString(s, func(name string, v *rawjson.Value) {
		f := fields[name]
		if f.passes(v.Text()) {
			return
		}
		text, n := editor.Unseal(key, v.Text())
		if n > 0 {
			// Docs names tabs and fills in image sources by itself.
			if f.takesText && name != titleField && name != "i_src" {
				inClear += n
			}
			return
		}
		if f.spelling == cipher.AsURL && scriptURL.MatchString(strings.Map(dropBlank, text)) {
			return
		}
		*v = *rawjson.NewText(text)
	})
	return inClear
}

func dropBlank(r rune) rune {
	if r <= ' ' {
		return -1
	}
	return r
}
