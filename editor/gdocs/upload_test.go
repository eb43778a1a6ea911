package gdocs

import (
	"net/http"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

const uploadMetadata = `{"httpaction":"/save","id":"` + testID + `","sid":"ab12"}`

const (
	uploadPath    = "/upload/blob/document"
	commandHeader = "x-goog-upload-command"
	offsetHeader  = "x-goog-upload-offset"
)

func uploadContent(commands string) string {
	bundles := rawjson.NewText(`[{"commands":` + commands + `,"sid":"ab12","reqId":0}]`)
	return `{"rev":1,"bundles":` + bundles.String() + `,"selection":"{\"ty\":\"mc\",\"cl\":{\"si\":2}}"}`
}

func multipartBody(metadata, content string) string {
	return "--b-1\r\nContent-Disposition: form-data; name=\"metadata\"\r\n\r\n" + metadata +
		"\r\n--b-1\r\nContent-Disposition: form-data; name=\"Filedata\"\r\nContent-Transfer-Encoding: binary\r\n\r\n" + content + "\r\n--b-1--\r\n"
}

func uploadTraffic(body string, headers ...[2]string) editor.Traffic {
	return editor.Traffic{Kind: editor.Request, Method: "POST", URL: site + uploadPath + "?authuser=0", Body: body, Headers: headers}
}

func TestAMultipartUploadIsASave(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "x")
	metadata := strings.Replace(uploadMetadata, "}", `,"q":"whistle"}`, 1)
	upload := uploadTraffic(multipartBody(metadata, uploadContent("["+insertion(1, secret)+"]")))
	result := p.must(upload)
	content := strings.Split(result.Body, "\r\n")[8]
	stored := parse(t, parse(t, content).Get("bundles").Text()).At(0).Get("commands").String()
	want := multipartBody(uploadMetadata, strings.Replace(uploadContent(stored), ":2}", ":5}", 1))
	if result.Body != want || result.Form || strings.Contains(stored, secret) {
		t.Errorf("sent %s\nwant %s", result.Body, want)
	}
	p.killHost()
	if again := p.must(upload); again.Body != result.Body {
		t.Errorf("sent again as %s", again.Body)
	}

	upload.Body = strings.Replace(upload.Body, testID, strings.Repeat("x", 44), 1)
	if refusal := p.refusal(upload); refusal.Unsaved != secret {
		t.Errorf("an upload to another document: %+v", refusal)
	}
}

func TestAResumableUploadGoesInOnePiece(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "x")
	command := func(name string) [2]string { return [2]string{"X-Goog-Upload-Command", name} }
	start := p.must(uploadTraffic(uploadMetadata, command("start"), [2]string{"X-Goog-Upload-Content-Length", "2210118"}))
	if start.Rewritten || len(start.Headers) != 1 || start.LeftOut != nil {
		t.Errorf("the start: %+v", start)
	}
	if answer := p.must(editor.Traffic{Kind: editor.Response, URL: site + uploadPath}); len(answer.Headers) != 1 {
		t.Errorf("its answer: %+v", answer)
	}

	content := uploadContent("[" + insertion(1, secret) + "]")
	put := uploadTraffic(content, command("upload"), [2]string{"X-Goog-Upload-Offset", "0"}, [2]string{"X-Goog-Upload-Entity-MD5", "whistle"})
	result := p.must(put)
	if !result.Saved || strings.Contains(sent(put, result), secret) || screen.Fields(result.Headers).Get(commandHeader) != "upload, finalize" {
		t.Errorf("the content: %+v", result)
	}
	rest := uploadTraffic(content[20:], command("upload, finalize"), [2]string{"X-Goog-Upload-Offset", "20"})
	if refusal := p.refusal(rest); refusal.Answer.Status != http.StatusBadRequest || refusal.Notice != nil {
		t.Errorf("resuming: %+v", refusal)
	}
	if query := p.must(uploadTraffic(secret, command("query"))); !query.Rewritten || query.Body != "" {
		t.Errorf("a query: %+v", query)
	}
}

func FuzzUpload(f *testing.F) {
	content := uploadContent(`[{"ty":"is","ibi":1,"s":"§"}]`)
	for _, command := range []string{"", "start", "upload"} {
		f.Add(content, command)
		f.Add(multipartBody(`{"note":"§"}`, content), command)
	}
	env := newEnv(f, cipher.Default)
	f.Fuzz(func(t *testing.T, body, command string) {
		const text = "my word!"
		upload := uploadTraffic(strings.ReplaceAll(body, "§", text))
		if command != "" {
			upload.Headers = [][2]string{{commandHeader, command}, {offsetHeader, "0"}}
		}
		if result, err := openPage(t, env, "a字b").handle(upload); err == nil && strings.Contains(sent(upload, result), text) {
			t.Fatalf("sent %s", sent(upload, result))
		}
	})
}
