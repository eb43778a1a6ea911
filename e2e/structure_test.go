package e2e

import (
	"strings"

	"inkveil/e2e/rig"
)

// each runs statements one save at a time, so that every one builds on a stored revision.
func (s scene) each(statements ...string) {
	s.Helper()
	for _, statement := range statements {
		s.page.Do(statement, s.extra)
		saved(s.page)
	}
}

func (s scene) editsTabs() {
	other := edit(s.T, s.person, s.doc)
	s.each(
		`window.second = standin.addTab("marmalade, and a title of forty units or so"); standin.append("porcupine " + $1, second)`,
		`window.third = standin.addTab("第三"); standin.append($1, third)`,
		`standin.renameTab("t.0", "porcupine"); standin.moveTab(second, 0)`,
		`standin.insert(4, $1, second); standin.insert(4, $1, "t.0")`,
		`standin.deleteTab(third)`,
		// As an undo does.
		`standin.apply([{ty: "ac", d: [third, [1, "第三"], [2]]}]); standin.append("again", third); standin.style("paragraph", 6, 6, {ps_al: 1}, third)`,
	)
	s.reopens(other)
	same(s.T, "the titles", rig.Get[string](other, `standin.model().tabs.map((tab) => tab.title).join("|")`),
		"marmalade, and a title of forty units or so|porcupine|第三")
	write(other, s.extra)
}

func (s scene) editsSegments() {
	other := edit(s.T, s.person, s.doc)
	s.each(
		`standin.footnote(4, "marmalade " + $1)`,
		`standin.header($1)`,
		`standin.table(1, [["marmalade", $1], [$1, ""]])`,
		`standin.insert(standin.text().indexOf("\u0003") + 2, $1); standin.append("porcupine")`,
		// The header goes whole, with the tab's last newline.
		`standin.delete(standin.text().lastIndexOf("\u0003") + 1, standin.text().length + 1)`,
		`standin.footnote(1, $1)`,
	)
	s.reopens(other)
	contains(s.T, "the text", text(other), "\x1cmarmalade\n\x1c"+s.extra, "\n\x03"+s.extra+"marmalade "+s.extra+"\n\x03"+s.extra)
	write(other, s.extra)
}

func (s scene) overCap() {
	// Each fits Google's cap in clear, and cannot once it is sealed.
	for statement, value := range map[string]string{
		`standin.addTab($1)`:   strings.Repeat("机密", 25),
		`standin.image(1, $1)`: strings.Repeat("机密文件", 1250),
	} {
		word := newMark()
		s.page.Do(statement+"; standin.append($2)", value, word)
		s.page.Notice("too-long")
		saved(s.page)
		reload(s.page)
		contains(s.T, "the rest of the save", text(s.page), word)
	}
}
