package analysis

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// A chart is laid out in the units of its SVG. The template only draws it.
type chart struct {
	Title, Caption string
	XLabel, YLabel string
	XTicks, YTicks []tick
	Bars           []bar
	Lines          []line
}

// The plot's edges, inside a picture of 720 by 290. The template has the same numbers.
const plotLeft, plotRight, plotTop, plotBottom = 60.0, 700.0, 12.0, 240.0

type tick struct {
	At    float64
	Label string
}

type bar struct {
	X, Y, Width, Height float64
	Tip                 string
}

type line struct {
	Name   string // also its class in the style sheet
	Points string
	Dots   []point
}

type point struct {
	X, Y float64
	Tip  string
}

func across(share float64) float64 { return round(plotLeft + share*(plotRight-plotLeft)) }
func up(share float64) float64     { return round(plotBottom - share*(plotBottom-plotTop)) }
func round(x float64) float64      { return math.Round(x*10) / 10 }

// countAxis sets round ticks from 0 to at least most, and returns the last.
func (c *chart) countAxis(most float64) float64 {
	step := 1
	for i := 0; most > 6*float64(step); i++ {
		step = step * []int{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10, 20, ...
	}
	top := max(int(math.Ceil(most/float64(step))), 1) * step
	for n := 0; n <= top; n += step {
		c.YTicks = append(c.YTicks, tick{up(float64(n) / float64(top)), Thousands(n)})
	}
	return float64(top)
}

func barChart(title, caption, xLabel string, counts []CharCount) chart {
	c := chart{Title: title, Caption: caption, XLabel: xLabel, YLabel: "uses"}
	most := 0
	for _, count := range counts {
		most = max(most, count.Count)
	}
	top := c.countAxis(float64(most))
	// A few bars stay as narrow as if there were forty.
	slots := float64(max(len(counts), 40))
	for i, count := range counts {
		y := up(float64(count.Count) / top)
		c.Bars = append(c.Bars, bar{
			X: across((float64(i) + 0.1) / slots), Y: y, Width: round(0.8 * (plotRight - plotLeft) / slots), Height: round(plotBottom - y),
			Tip: fmt.Sprintf("%+q: %s", count.Char, Thousands(count.Count)),
		})
		c.XTicks = append(c.XTicks, tick{across((float64(i) + 0.5) / slots), visible(count.Char)})
	}
	return c
}

// visible returns one character that shows where the given one would not.
func visible(char string) string {
	switch r := []rune(char)[0]; {
	case r == ' ':
		return "␣"
	case r == '\n':
		return "¶"
	case r == '\t':
		return "→"
	case !unicode.IsPrint(r) || unicode.IsMark(r):
		return "□"
	}
	return char
}

func (c *chart) addLine(name string, points []point, dotted bool) {
	var path strings.Builder
	for _, p := range points {
		fmt.Fprintf(&path, "%g,%g ", p.X, p.Y)
	}
	l := line{Name: name, Points: path.String()}
	if dotted {
		l.Dots = points
	}
	c.Lines = append(c.Lines, l)
}

func (r *Report) readingChart() chart {
	c := chart{
		Title: "Letters read against length", XLabel: "characters written", YLabel: "letters read",
		Caption: "What the solver read of ever longer openings of the text, from the ciphertext alone. The line of sealed is what guessing scores.",
	}
	for percent := 0; percent <= 100; percent += 25 {
		c.YTicks = append(c.YTicks, tick{up(float64(percent) / 100), strconv.Itoa(percent) + "%"})
	}
	least := float64(min(curveLengths[0], r.Analyzed)) / 1.3
	at := func(n int) float64 {
		return across(math.Log(float64(n)/least) / math.Log(1.2*float64(r.Analyzed)/least))
	}
	for _, s := range r.Schemes {
		var points []point
		for _, read := range s.Curve {
			tip := fmt.Sprintf("%s at %s: %s", s.Scheme, Thousands(read.Length), Percent(read.Letters))
			points = append(points, point{at(read.Length), up(read.Letters), tip})
		}
		c.addLine(string(s.Scheme), points, true)
	}
	// From the right, so that the full length is labelled and its neighbours give way.
	const labelWidth = 48
	curve, free := r.Schemes[0].Curve, math.Inf(1)
	for i := range curve {
		if n := curve[len(curve)-1-i].Length; at(n) <= free {
			c.XTicks, free = append(c.XTicks, tick{at(n), Thousands(n)}), at(n)-labelWidth
		}
	}
	return c
}

func (r *Report) entropyChart() chart {
	c := chart{
		Title: "Entropy of each block", XLabel: "blocks, by rising entropy", YLabel: "bits",
		Caption: "Under blocks, each block is a sample of the text. Greedy flattens most of them; in a long text a few, on the left, pay for it. A block cannot pass 6.57 bits.",
	}
	top := c.countAxis(math.Log2(95))
	for _, s := range r.Schemes {
		if s.Blocks == nil {
			continue
		}
		var points []point
		last := len(s.Blocks.Entropies) - 1
		for i, bits := range s.Blocks.Entropies {
			points = append(points, point{X: across(float64(i) / float64(last)), Y: up(bits / top)})
		}
		c.addLine(string(s.Scheme), points, false)
		c.XTicks = nil
		for _, i := range []int{0, last / 4, last / 2, last * 3 / 4, last} {
			c.XTicks = append(c.XTicks, tick{points[i].X, strconv.Itoa(i + 1)})
		}
	}
	return c
}

func blockChart(title, caption string, b Block) chart {
	var counts []CharCount
	for i, n := range b.Counts {
		counts = append(counts, CharCount{string(rune(' ' + i)), n})
	}
	caption = fmt.Sprintf("%s It holds %s cells, at %.2f bits.", caption, Thousands(b.Cells), b.Entropy)
	return barChart(title, caption, "the character that each symbol stands for", counts)
}
