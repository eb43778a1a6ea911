package standin

import (
	"regexp"
	"strings"
	"testing"
)

func TestBundlesHoldEachModuleBeforeItsFirstUse(t *testing.T) {
	code := bundles()["loader"] + bundles()["core"] + bundles()["app"]
	for _, use := range regexp.MustCompile(` = (KX_modules\[.*\]);`).FindAllStringSubmatchIndex(code, -1) {
		module := code[use[2]:use[3]]
		if definition := module + " = "; strings.Count(code, definition) != 1 || strings.Index(code, definition) > use[0] {
			t.Errorf("%s is not defined once, and before its use", module)
		}
	}
	if left := regexp.MustCompile(`(?m)^import .*`).FindString(code); left != "" || !strings.Contains(code, `KX_modules["net/save"]`) {
		t.Errorf("not everything is bundled: %s", left)
	}
}

func TestBundlesExportEveryNameThatIsImported(t *testing.T) {
	code := bundles()["core"] + bundles()["app"] + bundles()["slides"] + bundles()["sheets"]
	exported := map[string]string{}
	for _, module := range regexp.MustCompile(`(?ms)^(KX_modules\S+) = \(.*?^return \{(\S*)\};$`).FindAllStringSubmatch(code, -1) {
		exported[module[1]] = "," + module[2]
	}
	for _, use := range regexp.MustCompile(`const \{([^}]*)\} = (KX_modules\S+);`).FindAllStringSubmatch(code, -1) {
		for name := range strings.FieldsSeq(strings.ReplaceAll(use[1], ",", " ")) {
			if !strings.Contains(exported[use[2]], ","+name+",") {
				t.Errorf("%s does not export %s in a declaration of its own", use[2], name)
			}
		}
	}
}
