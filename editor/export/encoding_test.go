package export

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encode(t *testing.T, e encoding.Encoding, text string) []byte {
	t.Helper()
	data, err := e.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestUnicodeIsDetected(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	}
	for _, text := range []string{"hi", sentence + " 😀\r\n", "Встреча перенесена на завтра.\n", cells(sentence + "\r\n")} {
		for _, e := range encodings {
			if got, err := ReadText(encode(t, e, text), Options{}); err != nil || fromUnits(got) != text {
				t.Errorf("%v: got %q, %v; want %q", e, fromUnits(got), err, text)
			}
		}
	}
}

// Every sample is either read rightly or refused, and always read when named.
func TestCodePagesAreNeverGuessed(t *testing.T) {
	for _, c := range []struct {
		codePage, text string
		detected       bool
	}{
		{"windows-1252", "Herr Müller grüßt die Bäckerin.", true},
		{"windows-1252", "She said “it’s done” – at the café.", true},
		{"windows-1252", "Ça coûte très cher à Noël, même l’été.", true},
		{"windows-1252", "À demain, ça ira très bien.", true},
		{"windows-1252", "“Not yet,” she said.", true},
		{"windows-1252", "très", false},
		{"windows-1256", "تم تأجيل الاجتماع إلى الغد.", false},
		{"windows-1255", "הפגישה נדחתה למחר.", false},
		{"windows-1250", "Příliš mnoho lidí čeká před nádražím.", false},
		{"windows-1250", "Proszę zadzwonić później, właśnie wychodzę.", false},
		{"windows-1251", "Встреча перенесена на завтра, я сообщу время.", true},
		{"koi8-r", "Встреча перенесена на завтра, я сообщу время.", false},
		{"windows-1253", "Η συνάντηση μεταφέρθηκε για αύριο.", false},
		{"windows-1254", "Toplantı yarına ertelendi, teşekkürler.", false},
		{"macintosh", "Herr Müller grüßt die Bäckerin.", false},
		{"ibm850", "Herr Müller grüßt die Bäckerin.", false},
		{"shift_jis", "会議は明日に延期されました。", false},
		{"gbk", "今天的会议改到下午三点。", false},
		{"big5", "今天的會議改到下午三點。", false},
		{"euc-kr", "회의가 내일로 연기되었습니다.", false},
	} {
		data := encode(t, lookupCodePage(c.codePage), c.text)
		got, err := ReadText(data, Options{})
		if err != nil && !c.detected {
			wantError(t, err, "--encoding")
		} else if fromUnits(got) != c.text {
			t.Errorf("%s: got %q, %v; want %q", c.codePage, fromUnits(got), err, c.text)
		}
		if got, err := ReadText(data, Options{Encoding: strings.ToUpper(c.codePage)}); err != nil || fromUnits(got) != c.text {
			t.Errorf("%s, named: got %q, %v", c.codePage, fromUnits(got), err)
		}
	}
}

func TestUnreadableTextNamesTheCause(t *testing.T) {
	for _, c := range []struct{ data, encoding, want string }{
		{"ok\ntr\xE8s", "", `line 2 is not UTF-8, and several encodings fit (windows-1252 reads "très", windows-1250 reads "trčs"`},
		{"é é\ncut \xC3", "", "line 2 is not valid utf-8"},
		{"\xFF\xFEa\x00\n\x00\x00\xD8b\x00", "", "line 2 is not valid utf-16le"},
		{"\xFF\xFEa\x00b", "", "line 1 is not valid utf-16le"},
		{"hello\nworld\x00", "", "line 2 holds the control byte 0x00"},
		{"text", "klingon", `unknown encoding "klingon"`},
		{"\x2D\x4E", "utf-16", "--encoding utf-16le"},
	} {
		_, err := ReadText([]byte(c.data), Options{Encoding: c.encoding})
		wantError(t, err, c.want)
	}
}

func TestConversionIsNoted(t *testing.T) {
	data := encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cells("one\r\ntwo"))
	res := mustDecrypt(t, "a.txt", string(data))
	if string(res.Data) != "one\r\ntwo" {
		t.Errorf("got %q", res.Data)
	}
	wantParts(t, strings.Join(res.Notes, "\n"), "read as utf-16le")
}
