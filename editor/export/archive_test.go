package export

import (
	"archive/zip"
	"bytes"
	"io"
	"strconv"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// zipOf takes names and contents in turn.
func zipOf(entries ...string) string {
	var buf strings.Builder
	w := zip.NewWriter(&buf)
	for i := 0; i < len(entries); i += 2 {
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: entries[i]})), entries[i+1]))
	}
	must(0, w.Close())
	return buf.String()
}

// zipClaiming returns an archive of one entry whose header may lie.
func zipClaiming(header zip.FileHeader, content string) string {
	var buf strings.Builder
	w := zip.NewWriter(&buf)
	must(io.WriteString(must(w.CreateRaw(&header)), content))
	must(0, w.Close())
	return buf.String()
}

func unzip(data []byte) *zip.Reader {
	return must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
}

func entryOf(t *testing.T, data []byte, name string) string {
	t.Helper()
	f, err := unzip(data).Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(must(io.ReadAll(f)))
}

// allText returns a text file, or an archive's entries joined.
func allText(t *testing.T, data []byte) string {
	t.Helper()
	if binaryFormat(data) != zipArchive {
		return string(data)
	}
	var text string
	for _, f := range unzip(data).File {
		text += entryOf(t, data, f.Name)
	}
	return text
}

func TestBadArchivesAreRefused(t *testing.T) {
	var many []string
	for i := range maxEntries + 1 {
		many = append(many, strconv.Itoa(i), "")
	}
	const main = "word/document.xml"
	whole := docxOf(wordParagraph("text"))
	for name, c := range map[string]struct{ data, want string }{
		"entries":     {zipOf(many...), "more than 10000 entries"},
		"expansion":   {zipClaiming(zip.FileHeader{Name: "a.png", UncompressedSize64: 1 << 62}, ""), "more than 512 MiB"},
		"markup":      {zipClaiming(zip.FileHeader{Name: main, UncompressedSize64: maxMarkup + 1}, ""), "more than 128 MiB"},
		"understated": {zipClaiming(zip.FileHeader{Name: main, UncompressedSize64: 4, CompressedSize64: 8}, "<a/><a/>"), "damaged"},
		"overlap":     {zipClaiming(zip.FileHeader{Name: main, CompressedSize64: 1 << 20}, ""), "overlap"},
		"password":    {zipClaiming(zip.FileHeader{Name: main, Flags: 1}, ""), "password"},
		"odf secret":  {zipOf("mimetype", odtType, "META-INF/manifest.xml", "<manifest:encryption-data/>"), "password"},
		"parent":      {zipOf("a.html", "", `..\b`, ""), "unsafe entry"},
		"twice":       {zipOf("a.html", "", "a.html", ""), "repeated"},
		"cut short":   {whole[:len(whole)-30], "damaged"},
		"checksum":    {strings.Replace(whole, ">text<", ">next<", 1), "checksum"},
		"unclosed":    {docxOf("<w:p>"), "damaged"},
		"entity":      {zipOf(main, `<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`), "damaged"},
		"nesting":     {odtOf(strings.Repeat("<text:span>", maxNesting)), "nested more than 256"},
		"runs":        {zipOf("a.html", strings.Repeat("a<b>", maxRuns+1)), "changes format more than"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Decrypt(testKey(), "", []byte(c.data), Options{})
			wantError(t, err, c.want)
		})
	}
}

// A reader knows an .odt by its first bytes.
func TestMimetypeStaysFirstAndUncompressed(t *testing.T) {
	data := mustDecrypt(t, "", odtOf("<text:p>"+cells("text")+"</text:p>")).Data
	if !bytes.HasPrefix(data[30:], []byte("mimetype"+odtType)) {
		t.Errorf("the archive starts %q", data[:80])
	}
}
