package manifests

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestAnyPathSurvivesAndOneExtensionIsAllowed(t *testing.T) {
	allowed := map[string][2]string{
		"chrome":  {"allowed_origins", "chrome-extension://abc/"},
		"firefox": {"allowed_extensions", "abc"},
	}
	for family, allow := range allowed {
		for _, path := range []string{"/opt/inkveil", `C:\Users\Пользователь 1\inkveil.exe`, "/a \"b\" & {{c}}/文書\n/inkveil"} {
			data, err := Render(family, Host{Name: "org.example.host", Path: path, Extension: "abc"})
			if err != nil {
				t.Fatal(err)
			}
			var got map[string]any
			if err := json.Unmarshal(data, &got); err != nil {
				t.Fatalf("%v in %s", err, data)
			}
			delete(got, "description")
			want := map[string]any{"name": "org.example.host", "type": "stdio", "path": path, allow[0]: []any{allow[1]}}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s manifest is %v, want %v", family, got, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	if _, err := Render("chrome", Host{Path: "/caf\xe9/inkveil"}); err == nil {
		t.Error("accepted a path that JSON cannot spell")
	}
	if _, err := Render("safari", Host{Path: "/inkveil"}); err == nil {
		t.Error("accepted an unknown family")
	}
}
