package manifests

import (
	"reflect"
	"testing"
)

// FuzzParse checks that what a browser would accept can be written again, and reads back the same.
func FuzzParse(f *testing.F) {
	const common = `{"name": "a.b", "description": "d", "type": "stdio", "path": "/x", `
	f.Add("chrome", []byte(common+`"allowed_origins": ["chrome-extension://a/", "chrome-extension://b/"]}`))
	f.Add("firefox", []byte(common+`"allowed_extensions": ["a@b", "c@d"]}`))
	f.Add("chrome", []byte(`null`))
	f.Fuzz(func(t *testing.T, family string, data []byte) {
		m, err := Parse(family, data)
		if err != nil || !m.Valid || family != "chrome" && family != "firefox" {
			return
		}
		written, err := RenderAdmitting(family, Host{m.Name, m.Path, m.Extensions[0]}, m.Extensions[1:])
		if err != nil {
			t.Fatal(err)
		}
		if again, err := Parse(family, written); err != nil || !reflect.DeepEqual(again, m) {
			t.Errorf("%+v came back as %+v: %v", m, again, err)
		}
	})
}

func TestOnlyFirefoxRefusesAnUnknownMember(t *testing.T) {
	const both = `{"name": "a.b", "description": "d", "type": "stdio", "path": "/x",
		"allowed_origins": ["chrome-extension://a/"], "allowed_extensions": ["a@b"]}`
	for family, valid := range map[string]bool{"chrome": true, "firefox": false} {
		if m, err := Parse(family, []byte(both)); err != nil || m.Valid != valid {
			t.Errorf("%s: %+v, %v", family, m, err)
		}
	}
}
