package etherpad

import (
	"strings"
	"testing"
)

func TestLocate(t *testing.T) {
	for address, want := range map[string]string{
		testPad:                                        testPad,
		testPad + "/timeslider#12":                     testPad,
		testPad + "/12/export/txt":                     testPad,
		testPad + "/export/html":                       testPad,
		" <" + testPad + "?showChat=false#L3>\n":       testPad,
		"HTTPS://user:word@Pads.Example:443/p/%70lans": testPad,
		"pads.example/p/plans/":                        testPad,
		"localhost:9001/p/a":                           "http://localhost:9001/p/a",
		"http://[::1]:80/p/a":                          "http://[::1]/p/a",
		"http://pads.example:443/p/a":                  "http://pads.example:443/p/a",
		"https://bücher.example/tools/pad/p/a":         "https://xn--bcher-kva.example/tools/pad/p/a",
		"https://pads.example/p/a  b::c%C2%A0d":        "https://pads.example/p/a_b_c_d",
		"https://pads.example/p/é@(1).":                "https://pads.example/p/%C3%A9%40(1).",
		"https://pads.example/p/a%2Fb":                 "https://pads.example/p/a%2Fb",
		"https://pads.example/p/timeslider":            "https://pads.example/p/timeslider",
		"https://pads.example/p/g.0123456789abcdef$a":  "https://pads.example/p/g.0123456789abcdef%24a",

		"https://pads.example/":           "",
		"https://pads.example/p/":         "",
		"https://pads.example/p/a/b":      "",
		"https://pads.example/p/a$b":      "",
		"https://pads.example/p/..":       "",
		"https://*.example/p/a":           "",
		"https://pads.example:70000/p/a":  "",
		"ftp://pads.example/p/a":          "",
		"/p/a":                            "",
		testPad + strings.Repeat("s", 46): "",
	} {
		if got, ok := (Editor{}).Locate(address); ok != (want != "") || ok && got != want {
			t.Errorf("%q gives %q, %t", address, got, ok)
		}
	}
}

func TestGuard(t *testing.T) {
	guard := Editor{}.Guard("http://pads.example:9001/tools/p/it's")
	if guard.Site != "http://pads.example:9001" || guard.Open[0].Host != "pads.example" ||
		guard.Names[0] != "://pads.example:9001/tools/socket.io/?*padId=it%27s&" {
		t.Errorf("%+v", guard)
	}
}

func FuzzLocate(f *testing.F) {
	f.Add("https://pads.example:8/a b/p/é:x/timeslider?q#f")
	f.Add("\xf5000/p/0")
	f.Fuzz(func(t *testing.T, address string) {
		id, ok := Editor{}.Locate(address)
		if again, _ := (Editor{}).Locate(id); ok && again != id {
			t.Fatalf("%q gives %q, which gives %q", address, id, again)
		}
	})
}
