package host

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode"

	"inkveil/editor"
)

const (
	clearCode      = "in-clear"
	maxQuotedRuns  = 8
	maxQuotedRunes = 60
)

// clearText is what someone has written in a page's document without the key.
type clearText struct {
	characters int
	// runs holds the latest, each quoted.
	runs []string
	// digest covers them all.
	digest [sha256.Size]byte
	// isCut means that there were more.
	isCut bool
}

func (c *clearText) add(result editor.Result) {
	c.characters += result.Clear
	for i, run := range result.ClearRuns {
		c.digest = sha256.Sum256(append(c.digest[:], run...))
		if len(result.ClearRuns)-i > maxQuotedRuns {
			c.isCut = true
		} else if c.runs = append(c.runs, quote(run)); len(c.runs) > maxQuotedRuns {
			c.runs, c.isCut = c.runs[1:], true
		}
	}
}

// unseen are letters and marks that draw nothing.
var unseen = []*unicode.RangeTable{unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector}

// quote spells out what would be invisible, end the quotation, or turn the notice's own words round.
func quote(run string) string {
	var quoted strings.Builder
	for i, r := range []rune(run) {
		if i == maxQuotedRunes {
			quoted.WriteString("…")
			break
		}
		if unicode.IsPrint(r) && !unicode.In(r, unseen...) && !strings.ContainsRune("“”\u2800", r) {
			quoted.WriteRune(r)
		} else {
			fmt.Fprintf(&quoted, "[%U]", r)
		}
	}
	return "“" + quoted.String() + "”"
}

func (c *clearText) notice() editor.Notice {
	title := fmt.Sprintf("%d characters of this document were written in clear", c.characters)
	if c.characters == 1 {
		title = "1 character of this document was written in clear"
	}
	runs := strings.Join(c.runs, ", ")
	if c.isCut {
		runs += " and more"
	}
	return editor.Notice{
		Code: clearCode, Level: editor.Warning, Title: title,
		Text: "Someone added " + runs + " without the key, or before the document was protected. " +
			"The provider can read that, and may have written it. What you type is encrypted.",
	}
}

// pin ties the dismissal of the notice to the text that it quoted, so that other text of the same length is still shown.
func (c *clearText) pin(mark string) string {
	if strings.HasPrefix(mark, dismissMark+clearCode+" ") {
		return fmt.Sprintf("%s %x", mark, c.digest[:8])
	}
	return mark
}
