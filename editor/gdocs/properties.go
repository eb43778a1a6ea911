package gdocs

import (
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// The styles that the server stores, and those that the editor works out for
// itself. The second hold words of the text, and their ranges show where words end.
var (
	savedStyle = screen.OneOf(`autogen bookmark_range cell citation_sources code_snippet collapsed_heading column_sector
		comment date_time doco_anchor document equation equation_function esignature_signers field footnote headings
		horizontal_rule ignore_on_canvas_nudges ignore_spellcheck import_warnings language link list markup named_range
		paragraph row site_headings suppress_feature tbl text`)
	clientStyles = strings.Fields(`ai_suggestion autocorrect collapsed_content composing_decoration composing_region
		draft_comment ignore_word on_canvas_nudges revision_diff spellcheck transient_link voice_corrections voice_dotted_span`)
)

// A property says what the strings under one name are, in any style or entity.
type property struct {
	// form is that of formatting or an id. Without one the property is text.
	form screen.Rule
	text screen.Text
	// typed means that people write it, so that a value in clear is worth a notice.
	typed, isAddress bool
}

func prose(maxUnits int) property {
	return property{text: screen.Text{Spelling: cipher.AsCompact, MaxUnits: maxUnits}, typed: true}
}

const uncapped = 0

var (
	sealedAddress = screen.Text{Spelling: cipher.AsURL}
	sealedEmail   = screen.Text{Spelling: cipher.AsEmail}
	zone          = screen.Form(`UTC|GMT|[A-Z]{3}\d[A-Z]{3}|(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Brazil|Canada|Chile|Etc|` +
		`Europe|Indian|Mexico|Pacific|US)(/[\w+-]{1,20}){1,2}`)
)

// checkedID is the Rule for an id whose form Google checks. Imported documents have the older form with no prefix.
func checkedID(prefix string) screen.Rule {
	return screen.Form(prefix + google.IDTail + `|(FOOTNOTE|cmt|ftnt)[-_]\d{1,5}`)
}

// properties lists every saved property that holds a string. The others hold
// numbers, flags and further properties, and are formatting but for dates.
var properties = byName([]struct {
	property
	names string
}{
	// Text, by Google's cap in units.
	{prose(70), "ect_l"},
	{prose(100), "twm_t easbtad_fn esg_l"},
	{prose(200), "be_dt dde-fdv di-dv di-v"},
	{prose(256), `nre_n csc_c csp_fn csp_ln csp_mn cso_bt cso_ci cso_cr cso_ct cso_d cso_da cso_db cso_de cso_dn cso_e
		cso_ep cso_i cso_jt cso_lo cso_m cso_ma cso_me cso_nv cso_p cso_pc cso_pt cso_pu cso_s cso_sht cso_sn cso_sp cso_ss
		cso_sti cso_t cso_tt cso_v cso_vo cso_wt cso_y cso_ya cso_yop`},
	{prose(5000), "eo_ad eo_at"},
	{prose(20000), "aobtad_ftt"},
	{prose(uncapped), `bre_name itrbtad_tti ddefe-t seqf_lbl sfie_tdt dfie_dt tres_tv fple-t per_n phe_dt ttf_n
		tple-cpn tple-t vdef_n`},
	// A date's pattern can quote words, and the hash is that of one.
	{property{text: prose(uncapped).text}, "dts_f isc_osh"},

	// Addresses. Docs fills in the sources of pictures by itself.
	{property{text: sealedAddress, isAddress: true, typed: true}, "ulnk_url oubtad_url fple-u tple-u"},
	{property{text: sealedAddress, isAddress: true}, "i_src d_src"},
	{property{text: prose(256).text, isAddress: true, typed: true}, "cso_u"},
	{property{text: sealedEmail, typed: true}, "per_e ocgbtad_emails"},

	// Formatting, until someone types their own. The names of styles take only letters and digits.
	{property{text: google.Glyph, typed: true}, "b_gf b_gs"},
	{property{text: screen.Text{Spelling: cipher.AsText, Unless: screen.Whole(`((Heading \d|Title|Subtitle)(,|$))+`)}}, "tl_hs"},
	{property{text: google.Font}, "ts_ff"},

	// Ids.
	{property{form: checkedID("kix")}, `css_epfi css_ephi css_fi css_fpfi css_fphi css_hi ds_epfi ds_ephi ds_fi ds_fpfi
		ds_fphi ds_hi cs_cids das_a dde_di fs_id iws_iwids ls_id nrs_ei vf_vdid`},
	{property{form: checkedID("h")}, "ps_hdid"},
	{property{form: checkedID("table")}, "tbls_tblid"},
	{property{form: checkedID("task")}, "c_tdai"},
	{property{form: checkedID("citation")}, "cso_id"},
	{property{form: checkedID("dropdownItem")}, "dde-sii di-id"},
	{property{form: checkedID("esignature")}, "aes_sid esg_id"},
	{property{form: checkedID("markup")}, "ms_id"},
	{property{text: google.AnyID}, `d_id i_cid i_pid brs_id aobtad_mid aifie_ci ttid_ids cell_edc cell_esc lc_cs lc_oi lc_sci
		lc_srk tbls_emcid tbls_emoid tbls_emrk`},
	// What an import from Office left for its export.
	{property{form: screen.Form(`mso-rtd\.\d{1,9}`)}, "ds_rtd eo_rtd ps_rd ts_rtd"},

	// Formatting.
	{property{form: screen.Form(`#[0-9a-fA-F]{6}`)}, `hclr_color bg_c brdr_c cell_bgc cellgp_bgc clst_c ln_c sd_bgc
		tbls_bc ts_bgc ts_fgc`},
	{property{form: google.Locale}, "lgs_l dfie_l dts_l"},
	{property{form: zone}, "dfie_tzi"},
	{property{form: screen.Form(`(application|audio|image|text|video)/[a-z0-9.+-]{1,100}`)}, "fple-mt"},
	{property{form: screen.OneOf("nor sub sup")}, "ts_va"},
	{property{form: screen.OneOf("continuous nextPage evenPage oddPage")}, "css_st"},
	{property{form: screen.OneOf("$ $$")}, "eqs_p"},
	{property{form: screen.Fitting(isEquationFunction)}, "eqfs_c"},
	{property{form: screen.OneOf(`C CSharp CSS Go HTML Java JavaScript JSON Kotlin PHP Protobuf Python Rust Shell SQL
		Swift Textproto TypeScript XML Unset`)}, "cos_l"},
})

func byName(groups []struct {
	property
	names string
}) map[string]property {
	table := map[string]property{}
	for _, group := range groups {
		for name := range strings.FieldsSeq(group.names) {
			table[name] = group.property
		}
	}
	return table
}

// propertyMap is the Rule for the properties of a style or an entity.
func propertyMap(s *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
	return v.Kind() == rawjson.Object && s.Members(v, propertyRule, isWrapper)
}

// wrapperKeys hold a property's value, which is nothing without them: an edit of a list, or a date.
var wrapperKeys = []string{"cv", "op", "opIndex", "opValue", "tv", "dv"}

func isWrapper(key string) bool { return slices.Contains(wrapperKeys, key) }

func propertyRule(key string) screen.Rule {
	switch {
	case key == "tv" || key == "dv":
		return hideInstant(key)
	case isDateNumber(key) || !google.IsPropertyName(key):
		return nil
	}
	return propertyValue
}

var listOperation = screen.OneOf("set insert delete reference")

// propertyValue is the Rule for whatever a property holds, by the property's name.
func propertyValue(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	p, holdsStrings := properties[name.Key]
	switch {
	case v.Kind() == rawjson.Array:
		return screen.Slots(propertyValue)(s, name, v)
	case v.Get("cv") != nil:
		items := func(s *screen.Screen, _ screen.Name, v *rawjson.Value) bool { return s.Admit(propertyValue, name, v) }
		edit := screen.Object(screen.Table{"op": listOperation, "opIndex": screen.Scalar, "opValue": items})
		return screen.Object(screen.Table{"cv": edit})(s, name, v)
	case p.form != nil:
		return p.form(s, name, v)
	case holdsStrings:
		return p.text.Seal(s, name, v)
	case v.Kind() == rawjson.Object:
		return propertyMap(s, name, v)
	}
	return screen.Scalar(s, name, v) || screen.Opaque(s, name, v)
}
