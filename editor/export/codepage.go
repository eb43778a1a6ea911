package export

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A file in a legacy code page does not say which. It is read under each of
// these, and accepted only if all readings that look like writing agree.
var codePages = []string{
	"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254", "windows-1255",
	"windows-1256", "windows-1257", "windows-874", "iso-8859-2", "iso-8859-15", "koi8-r", "ibm866", "ibm850",
	"macintosh", "shift_jis", "euc-jp", "gb18030", "big5", "euc-kr",
}

// sampleBytes bounds the work of comparing readings.
const sampleBytes = 64 << 10

type reading struct{ codePage, text string }

func decodeCodePage(data []byte) (textFile, error) {
	sample := nonASCIILines(data)
	var readings []reading
	for _, name := range codePages {
		f, err := decodeAs(name, sample)
		if err == nil && looksWritten(f.text) && !slices.ContainsFunc(readings, func(r reading) bool { return r.text == f.text }) {
			readings = append(readings, reading{name, f.text})
		}
	}
	if len(readings) > 1 && readings[0].codePage == "windows-1252" && fitsOneAlphabet(readings[0].text) {
		// French reads in other Latin code pages too, but as a mixture of
		// letters that no language has.
		readings = slices.DeleteFunc(readings, func(r reading) bool { return mixesAlphabets(r.text) })
	}
	if len(readings) == 1 {
		return decodeAs(readings[0].codePage, data)
	}
	line := 1 + bytes.Count(data[:firstInvalid(data)], []byte("\n"))
	if len(readings) == 0 {
		return textFile{}, fmt.Errorf("line %d is not UTF-8, and the file's encoding cannot be told; name it, as in --encoding windows-1252", line)
	}
	var choices []string
	for i, r := range readings[:min(len(readings), 4)] {
		other := readings[0]
		if i == 0 {
			other = readings[1]
		}
		choices = append(choices, fmt.Sprintf("%s reads %q", r.codePage, differingWord(r.text, other.text)))
	}
	return textFile{}, fmt.Errorf("line %d is not UTF-8, and several encodings fit (%s); name the right one with --encoding", line, strings.Join(choices, ", "))
}

// nonASCIILines returns the first lines on which code pages can differ.
func nonASCIILines(data []byte) []byte {
	var sample []byte
	for line := range bytes.Lines(data) {
		first := slices.IndexFunc(line, func(b byte) bool { return b >= utf8.RuneSelf })
		if first < 0 {
			continue
		}
		line = line[max(0, first-64):]
		if len(line) > sampleBytes {
			// No byte below '0' continues a double-byte character.
			end := sampleBytes
			for end > sampleBytes/2 && line[end] >= '0' {
				end--
			}
			line = line[:end]
		}
		if sample = append(sample, line...); len(sample) >= sampleBytes/2 {
			break
		}
	}
	return sample
}

// differingWord returns the start of text's first word that is not in other.
func differingWord(text, other string) string {
	others := strings.Fields(other)
	for i, word := range strings.Fields(text) {
		if i >= len(others) || word != others[i] {
			return fmt.Sprintf("%.16s", word)
		}
	}
	return ""
}

// looksWritten rejects a reading that has what wrong readings are full of. One
// oddity in 50 characters outside ASCII is forgiven: real text has a few.
func looksWritten(text string) bool {
	runes := []rune("  " + text + " ")
	special, odd := 0, 0
	for i := 2; i < len(runes)-1; i++ {
		if runes[i] < utf8.RuneSelf {
			continue
		}
		special++
		if isOdd(runes[i-2], runes[i-1], runes[i], runes[i+1]) {
			odd++
		}
	}
	return odd*50 <= special
}

// isOdd judges r, a character outside ASCII, by its neighbours.
func isOdd(earlier, before, r, after rune) bool {
	switch {
	case !unicode.IsGraphic(r) && !unicode.Is(unicode.Cf, r), unicode.Is(unicode.Sk, r) && r != '´',
		0x2320 <= r && r <= 0x25A0, 0xFF61 <= r && r <= 0xFF9F: // drawing characters, half-width kana
		return true
	case unicode.IsMark(r):
		return !unicode.IsLetter(before) && !unicode.IsMark(before) || script(before) == unicode.Latin
	case !unicode.IsLetter(r) || strings.ContainsRune("ªºµ", r):
		joins := unicode.IsSpace(r) || r >= 0x3000 || strings.ContainsRune("’‘´–—…·“”«»µ\u00AD", r)
		return !joins && unicode.IsLetter(before) && unicode.IsLetter(after) && before < 0x3000
	case unicode.IsLower(before) && unicode.IsUpper(r),
		unicode.IsLower(r) && unicode.IsUpper(after) && r != 'ß',
		unicode.IsUpper(before) && unicode.IsUpper(r) && unicode.IsLower(after):
		return true
	}
	own := script(r)
	switch own {
	case unicode.Latin:
		return isAccented(earlier) && isAccented(before) && isAccented(after)
	case unicode.Han:
		// These scripts do touch Latin words, but not one character at a time.
		return before < utf8.RuneSelf && after < utf8.RuneSelf && (unicode.IsLetter(before) || unicode.IsLetter(after))
	}
	return unicode.IsLetter(before) && script(before) != own || unicode.IsLetter(after) && script(after) != own
}

func isAccented(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) }

// script counts Chinese, Japanese and Korean as Han.
func script(r rune) *unicode.RangeTable {
	for _, s := range []*unicode.RangeTable{unicode.Latin, unicode.Cyrillic, unicode.Greek, unicode.Hebrew, unicode.Arabic, unicode.Thai} {
		if unicode.Is(s, r) {
			return s
		}
	}
	if r >= 0x3000 {
		return unicode.Han
	}
	return nil
}

// What languages add to the Latin alphabet. All of them borrow é.
var alphabets = []string{
	"àâæçèêëîïôœùûüÿ",  // French
	"äöüßà",            // German
	"áíñóúü",           // Spanish
	"áàâãçêíóôõúü",     // Portuguese
	"àçèíìïòóùúü",      // Italian, Catalan
	"åäæöøü",           // Danish, Finnish, Norwegian, Swedish
	"áæðíóöúýþ",        // Icelandic
	"áčďěíňóřšťúůýž",   // Czech
	"áäčďíĺľňóôŕšťúýž", // Slovak
	"ąćęłńóśźż",        // Polish
	"áíóöőúüű",         // Hungarian
	"ăâîşţ",            // Romanian
	"čćđšž",            // Croatian, Slovene
	"âçğıîöşûü",        // Turkish
	"ąčęėįšųūž",        // Lithuanian
	"āčēģīķļņšūž",      // Latvian
	"äõöüšž",           // Estonian
}

func fitsOneAlphabet(text string) bool {
	return slices.ContainsFunc(alphabets, func(alphabet string) bool {
		return !strings.ContainsFunc(text, func(r rune) bool {
			r = unicode.ToLower(r)
			return isAccented(r) && r != 'é' && !strings.ContainsRune(alphabet, r)
		})
	})
}

// windows-1256 has the small French letters, and Arabic in place of the capitals.
func mixesAlphabets(text string) bool {
	isArabic := func(r rune) bool { return unicode.Is(unicode.Arabic, r) }
	return !fitsOneAlphabet(text) || strings.ContainsFunc(text, isAccented) && strings.ContainsFunc(text, isArabic)
}
