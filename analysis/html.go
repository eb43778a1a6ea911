package analysis

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"sync"

	"inkveil/cipher"
)

//go:embed report.html
var pageSource string

// The page is parsed on first use, since the binary is also the browser's host.
var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Parse(pageSource))
})

// maxBars is as many characters as can be labelled across a chart.
const maxBars = 60

// WriteHTML writes the report as one page that loads nothing and runs no script.
// It has a plot of letters read only if the report was made with [Options.Curve].
func (r *Report) WriteHTML(w io.Writer, name string) error {
	return page().Execute(w, map[string]any{
		"Name": name, "Summary": r.summary(), "Rows": r.rows(), "Columns": r.columns(),
		"Notes": r.Notes, "Floor": floorWarning, "Schemes": r.Schemes, "Charts": r.charts(),
	})
}

func (r *Report) charts() []chart {
	var charts []chart
	if len(r.Schemes[0].Curve) > 0 {
		charts = append(charts, r.readingChart())
	}
	caption := "This is what substitution leaves for anyone to count."
	if len(r.Histogram) > maxBars {
		caption += fmt.Sprintf(" The %d commonest of %s characters are shown.", maxBars, Thousands(len(r.Histogram)))
	}
	charts = append(charts,
		barChart("Characters of the text", caption, "characters, the commonest first", r.Histogram[:min(len(r.Histogram), maxBars)]),
		r.entropyChart())
	for _, s := range r.Schemes {
		switch s.Scheme {
		case cipher.Blocks:
			charts = append(charts, blockChart("One block under blocks", "The block of median entropy. As it fills, it takes the shape of the text.", s.Blocks.Typical))
		case cipher.Greedy:
			charts = append(charts,
				blockChart("One block under greedy", "The block of median entropy. Greedy keeps it as flat as it can.", s.Blocks.Typical),
				blockChart("The fullest block under greedy", "In a long text, what would spoil the flat blocks piles up in a few, and that is where the solver starts.", s.Blocks.Fullest))
		}
	}
	return charts
}
