package ot

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// ErrInvalid is what Validate and ValidateCursor fail with.
var ErrInvalid = errors.New("a command breaks one of the editor's rules")

// A rule is what Google's editor requires of a string.
type rule struct {
	units int // the most; 0 for no cap
	form  func() *regexp.Regexp
}

// matching compiles a pattern when it is first used, so that the rules cost nothing at start.
func matching(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) })
}

// id allows the empty string, which stands for none, and the forms of imported documents.
func id(prefix string) rule {
	return rule{form: matching(`|(?:FOOTNOTE|cmt|ftnt)[_-]\d{1,5}|` + prefix + `\.(?:[\w-]{2,14}|0\.\d{1,22}|list\.[0-9a-z]{1,5})`)}
}

const notStructure = `[^\x00-\x1f\x{e900}-\x{efff}\x{fdd0}-\x{fdef}]`

var (
	titleRule = rule{50, matching(`[^\n\v\f\r\x{85}\x{2028}\x{2029}]+`)}
	// citationRule is also for every cso_ property that rules lacks.
	citationRule = rule{256, matching(notStructure + "+")}
	emailForm    = "[\\w+.!#$%&'*/=?^`{|}~-]+@(?:[a-zA-Z0-9-]+\\.)+[a-zA-Z0-9]{2,63}"
)

// rules has the properties that Google checks, by name. Every other property passes.
var rules = func() map[string]rule {
	byName := map[string]rule{}
	for names, r := range map[string]rule{
		"ect_l":                      {70, matching(notStructure + "*")},
		"twm_t esg_l":                {100, matching(notStructure + "*")},
		"easbtad_fn":                 {units: 100},
		"be_dt dde-fdv di-dv di-v":   {200, matching(`[^\x00-\x08\n\x0c-\x1f\x{e000}-\x{f8ff}\x{0fd5}-\x{0fd8}\x{5350}]*`)},
		"nre_n":                      {units: 256},
		"csc_c csp_fn csp_ln csp_mn": citationRule,
		"eo_ad eo_at":                {units: 5000},
		"aobtad_ftt":                 {units: 20_000},
		"per_e ocgbtad_emails":       {form: matching("|" + emailForm + "|.*<" + emailForm + ">")},
		"ts_ff":                      {form: matching(`[^;]{0,256}(?:;[1-9]00)?`)},
		"ts_va":                      {form: matching(`nor|sub|sup`)},
		"eqs_p":                      {form: matching(`\$\$?`)},
		"css_st":                     {form: matching(`continuous|nextPage`)},
		"op":                         {form: matching(`set|insert|delete|reference`)},
		"cos_l": {form: matching(`C|CSharp|CSS|Go|HTML|Java|JavaScript|JSON|Kotlin|PHP|Protobuf|Python|Rust|Shell|SQL|Swift|` +
			`Textproto|TypeScript|XML|Unset`)},
		"hclr_color ts_fgc ts_bgc bg_c brdr_c cell_bgc cellgp_bgc clst_c ln_c sd_bgc tbls_bc": {form: matching(`|#[[:xdigit:]]{6}`)},
		"ds_hi ds_fi ds_ephi ds_epfi ds_fphi ds_fpfi css_hi css_fi css_ephi css_epfi css_fphi css_fpfi " +
			"fs_id ls_id dde_di vf_vdid das_a cs_cids nrs_ei iws_iwids": id("kix"),
		"ps_hdid": id("h"), "tbls_tblid": id("table"), "cso_id": id("citation"), "c_tdai": id("task"), "ms_id": id("markup"),
		"dde-sii di-id": id("dropdownItem"), "aes_sid esg_id": id("esignature"),
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = r
		}
	}
	return byName
}()

// markers has the characters that a style may be bound to, or an image tied to.
var markers = map[string]string{
	"paragraph": "\n", "list": "\n", "collapsed_heading": "\n", "footnote": "#", "horizontal_rule": "-",
	"document": "\x03", "headings": "\x03", "language": "\x03", "citation_sources": "\x03", "esignature_signers": "\x03",
	"column_sector": "\x03\ue905", "tbl": "\x10", "row": "\x12", "cell": "\x1c", "equation": "\x1a", "equation_function": "\x19\x1f",
	"code_snippet": "\uec03", "field": "\uec01\ue90a", "autogen": "\uefff",
	"inline": "*", "positioned": "\n", "anchored": "\ue908",
}

// Validate reports whether Google's editor would accept the commands on this
// document: their nesting, the caps and forms of properties, tabs'
// titles, and the characters that things are bound to. Apply checks none of these.
// Commands and properties that it does not know pass, as they would in a newer editor.
func (d *Document) Validate(commands ...Command) error {
	if slices.ContainsFunc(commands, func(c Command) bool { return !isWellNested(c.fields) }) {
		return fmt.Errorf(`%w: "nm" may not hold "mlti" or "null"`, ErrInvalid)
	}
	edits := flatten(commands)
	// Typing is spared the cost of a copy.
	if !slices.ContainsFunc(edits, func(e edit) bool { return e.kind != inserts && e.fields.text("ty") != "ds" }) {
		return nil
	}
	if err := check(edits, d.layouts()); err != nil {
		return err
	}
	return d.Clone().validate(edits)
}

func isWellNested(fields object) bool {
	if tabOf(fields) != "" {
		nested := objectOrEmpty(fields.get("nmc"))
		return nested.text("ty") != "mlti" && nested.text("ty") != "null" && isWellNested(nested)
	}
	return !slices.ContainsFunc(elements(fields.get("mts")), func(c json.RawMessage) bool { return !isWellNested(objectOrEmpty(c)) })
}

func (d *Document) validate(edits []edit) error {
	for _, e := range edits {
		if e.kind == replaces {
			*d = *NewDocument()
			if err := d.validate(e.snapshot); err != nil {
				return err
			}
			continue
		}
		ty := e.fields.text("ty")
		err := errors.Join(validValue("", e.fields.get("sm")), validValue("", e.fields.get("epm")), d.validMarker(e), d.validSuggestion(e))
		d.apply([]edit{e})
		if err := errors.Join(err, d.validTab(e)); err != nil {
			return fmt.Errorf("%w: in %q, %w", ErrInvalid, ty, err)
		}
	}
	return nil
}

// validValue checks a property and all that it holds. The items of a list go by the list's name.
func validValue(name string, value json.RawMessage) error {
	var errs []error
	switch {
	case len(value) == 0:
	case value[0] == '"' && strings.HasPrefix(name, "cso_") && name != "cso_id":
		return citationRule.check(name, value)
	case value[0] == '"':
		return rules[name].check(name, value)
	case value[0] == '[':
		for _, item := range elements(value) {
			errs = append(errs, validValue(name, item))
		}
	case value[0] == '{':
		for _, f := range objectOrEmpty(value) {
			if f.name == "cv" || f.name == "opValue" {
				f.name = name
			}
			errs = append(errs, validValue(f.name, f.value))
		}
	case name == "tv_s":
		const year1, year10000 = -62_135_596_800, 253_402_300_800
		return within(name, value, year1, year10000)
	case name == "tv_n":
		return within(name, value, 0, 1e9)
	}
	return errors.Join(errs...)
}

func within(name string, value json.RawMessage, least, limit int64) error {
	if n, err := strconv.ParseInt(string(value), 10, 64); err != nil || n < least || n >= limit {
		return fmt.Errorf("%s must be a whole number from %d to %d", name, least, limit-1)
	}
	return nil
}

func (r rule) check(name string, value json.RawMessage) error {
	text, err := unquoteUnits(value)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	case r.units > 0 && len(text) > r.units:
		return fmt.Errorf("%s has %d units, and %d are allowed", name, len(text), r.units)
	case r.form != nil && !r.form().MatchString(String(text)):
		return fmt.Errorf("%s is not of its form", name)
	}
	return nil
}

func (d *Document) validMarker(e edit) error {
	t, what := d.tab(e.tab), e.fields.text("st")
	if e.kind == marksUnit {
		if what = t.entities[e.fields.text("id")].text("et"); what == "footnote" || what == "list" { // These also name styles.
			return nil
		}
	}
	unit := rune(segmentStart)
	if e.start > len(t.text) {
		unit = '\n'
	} else if e.start > 0 {
		unit = rune(t.text[e.start-1])
	}
	if allowed, isBound := markers[what]; isBound && !strings.ContainsRune(allowed, unit) {
		return fmt.Errorf("%s needs %+q at %d", what, allowed, e.start)
	}
	return nil
}

func (d *Document) validSuggestion(e edit) error {
	if ty := e.fields.text("ty"); ty != "dss" && ty != "astss" {
		return nil
	}
	for _, set := range d.tab(e.tab).marks[e.start : e.end+1] {
		if _, isSuggested := d.palette.sets[set][suggestedInsertion]; !isSuggested {
			return errors.New("its range holds text that is not a suggested insertion")
		}
	}
	return nil
}

func (d *Document) validTab(e edit) error {
	if e.fields.text("ty") == "ucp" && element(e.fields.get("d"), 1, 1) == nil {
		return errors.New("the list of removed keys is missing")
	}
	if emoji := e.properties.get(emojiKey); string(emoji) == `""` || len(e.properties.text(emojiKey)) > 100 {
		return errors.New("a tab's emoji must have 1 to 100 bytes")
	}
	title := e.properties.get(titleKey)
	if title == nil {
		return nil
	}
	if slices.ContainsFunc(d.order, func(id string) bool { return id != e.target && d.Title(id) == d.Title(e.target) }) {
		return errors.New("another tab has that title")
	}
	return titleRule.check("a tab's title", title)
}
