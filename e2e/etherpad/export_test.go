package etherpad

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"testing"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/e2e/rig"
	"inkveil/editor/export"
)

// TestDecryptedExportImports needs no browser: the server's API writes the history.
func TestDecryptedExportImports(t *testing.T) {
	s := startServer(t)
	key, err := cipher.New([32]byte{1}, cipher.Default)
	rig.Check(t, err)
	writer := key.NewWriter(cipher.NewCounts())

	s.call(t, "createPad", url.Values{"padID": {"stored"}}, new(any))
	const revisions = 105 // past a snapshot
	texts := []string{welcome + "\n\n"}
	for i := range revisions {
		text := []string{`a "quote" \ `, "雪 😀\n", "$"}[i%3] + strconv.Itoa(i) + "\n"
		stored := string(utf16.Decode(writer.Encrypt(nil, utf16.Encode([]rune(text)))))
		s.call(t, "setText", url.Values{"padID": {"stored"}, "text": {stored}}, new(any))
		texts = append(texts, text)
	}
	if got := s.revision(t, "stored"); got != revisions {
		t.Fatalf("the pad has %d revisions", got)
	}
	plain, err := export.Decrypt(key, "", s.exchange(t, http.MethodGet, "/p/stored/export/etherpad", "", nil), export.Options{})
	rig.Check(t, err)

	var upload bytes.Buffer
	form := multipart.NewWriter(&upload)
	file, err := form.CreateFormFile("file", "clear.etherpad")
	rig.Check(t, err)
	_, err = file.Write(plain.Data)
	rig.Check(t, err)
	rig.Check(t, form.Close())
	s.exchange(t, http.MethodPost, "/p/clear/import", form.FormDataContentType(), &upload)

	rig.Eventually(t, "the import", func() bool { return s.revision(t, "clear") == revisions })
	for _, revision := range []int{0, 1, 99, 100, revisions} {
		var data struct{ Text struct{ Text string } }
		s.call(t, "getText", url.Values{"padID": {"clear"}, "rev": {strconv.Itoa(revision)}}, &data)
		if want := texts[revision]; data.Text.Text != want {
			t.Errorf("revision %d reads %q, want %q", revision, data.Text.Text, want)
		}
	}
}

// exchange returns the body of the server's answer to a visitor.
func (s *server) exchange(t *testing.T, method, path, contentType string, content io.Reader) []byte {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.url.String()+path, content)
	rig.Check(t, err)
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Cookie", "token=t.visitorvisitor012345")
	response, err := http.DefaultClient.Do(request)
	rig.Check(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	rig.Check(t, err)
	if response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s: %.300s", path, response.Status, answer)
	}
	return answer
}
