package standin

import (
	"fmt"
	"path"
	"regexp"
	"strings"
	"sync"
)

// The only forms of import and export that the editor's modules may use. Imports may not go in a circle.
var (
	importStatement = regexp.MustCompile(`(?m)^import (?:\* as )?(\w+|\{[^}]*\}) from "(\.[^"]+)\.js";`)
	exportStatement = regexp.MustCompile(`(?m)^export ((?:async )?(?:function\*?|const|class) (\w+))`)
)

// bundles holds the editor's code in the order that a page loads it, each part with those of its
// imports that no earlier part has. A request for each module would be half the cost of opening a page.
var bundles = sync.OnceValue(func() map[string]string {
	byName, bundled := map[string]string{}, map[string]bool{}
	for _, name := range []string{"loader", "core", "app"} {
		var imports strings.Builder
		own := link(name, &imports, bundled)
		byName[name] = "window.KX_modules ??= {};\n" + imports.String() + own
	}
	// These are whole editors, and classic scripts, because their pages call them at once.
	for _, name := range []string{"slides", "sheets"} {
		var imports strings.Builder
		own := link(name+"/main", &imports, map[string]bool{})
		byName[name] = "(() => {\n\"use strict\";\nconst KX_modules = {};\n" + imports.String() + own + "})();\n"
	}
	return byName
})

// link returns a module's source with its imports taken from KX_modules, and writes the code that puts them there.
func link(name string, imports *strings.Builder, bundled map[string]bool) string {
	source, err := files.ReadFile("static/" + name + ".js")
	if err != nil {
		panic(err) // The files are embedded.
	}
	return importStatement.ReplaceAllStringFunc(string(source), func(statement string) string {
		parts := importStatement.FindStringSubmatch(statement)
		imported := path.Join(path.Dir(name), parts[2])
		if !bundled[imported] {
			bundled[imported] = true
			body := link(imported, imports, bundled)
			fmt.Fprintf(imports, "KX_modules[%q] = (() => {\n%s\nreturn {", imported, exportStatement.ReplaceAllString(body, "$1"))
			for _, export := range exportStatement.FindAllStringSubmatch(body, -1) {
				imports.WriteString(export[2] + ",")
			}
			imports.WriteString("};\n})();\n")
		}
		return fmt.Sprintf("const %s = KX_modules[%q];", parts[1], imported)
	})
}
