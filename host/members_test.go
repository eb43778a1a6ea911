package host

import (
	"encoding/json"
	"reflect"
	"testing"

	"inkveil/editor/rawjson"
)

const keystrokeMembers = `{"op":"traffic","kind":"request","method":"POST","url":"https://a.example/?\u00e9","headers":[["a","b"]],` +
	`"binary":false,"stream":true,"status":200,"abilities":["url"],"id":7,"session":1,"v":1,"deadline":20000}`

func TestAKeystrokeIsReadWithoutReflection(t *testing.T) {
	if message, err := rawjson.Parse(keystrokeMembers); err != nil || !new(request).readUsual(message) {
		t.Error("it is not", err)
	}
}

func FuzzUsualMembers(f *testing.F) {
	for _, seed := range []string{
		keystrokeMembers, `{"id":1.0}`, `{"id":"1"}`, `{"v":-0}`, `{"url":"\ud83d"}`, `{"url":null}`, `{"URL":"a"}`, `{"replay":true}`, `{"stream":1}`,
		`{"headers":[]}`, `{"headers":[["a"]]}`, `{"headers":[["a","b",3]]}`, `{"abilities":{}}`, `{"abilities":["a","b"],"abilities":["c"]}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		var got, want request
		message, err := rawjson.Parse(source)
		if err != nil || message.Kind() != rawjson.Object || !got.readUsual(message) {
			return
		}
		if err := json.Unmarshal([]byte(source), &want); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %+v, and encoding/json %+v, %v", got, want, err)
		}
	})
}
