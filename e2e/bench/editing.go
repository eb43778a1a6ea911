package main

import (
	"fmt"
	"slices"
)

const (
	sizedLegend = heldLegend + ", times the floor at its size). "
	sealedNote  = "`sealed` and its floor stop at 250,000 characters."
)

// openAll puts each contender in a document, with a bind stream open.
func openAll(contenders []*contender, characters int) error {
	for _, c := range contenders {
		_, err := c.open(characters, start{})
		if err == nil {
			err = c.listen()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func (b *bench) keystrokes() error {
	// One character is the same size under any scheme, near enough.
	contenders := slices.DeleteFunc(slices.Clone(b.field.contenders), func(c *contender) bool {
		return c.name == narrowFloor || c.name == wideFloor
	})
	rounds := b.rounds(300)
	var outs, ins []heat
	for _, characters := range b.typedInto {
		if err := openAll(contenders, characters); err != nil {
			return err
		}
		out, err := race("Out, "+count(characters), 1, rounds, contenders, func(c *contender) (sample, error) { return c.send(1) })
		if err != nil {
			return err
		}
		in, err := race("In, "+count(characters), 1, rounds, contenders, func(c *contender) (sample, error) { return c.receive(1, 1) })
		if err != nil {
			return err
		}
		outs, ins = append(outs, out), append(ins, in)
	}
	all := slices.Concat(outs, ins)
	tabulate(all, heldCell).print(b.out, "A keystroke", fmt.Sprintf(
		"%s), by the document's characters. %d samples each. `sealed` stops at 250,000 characters.", heldLegend, rounds))
	b.targets.atMost("Keystroke, any scheme and size, to the floor", worstRatio(all, floor, weighted, greedy, sealed), 1.25, "×")
	outs[0].title = "Keystroke"
	b.sent, b.received, b.wholes = append(b.sent, outs[0]), append(b.received, ins[0]), append(b.wholes, outs[0])
	return nil
}

func (b *bench) pastes() error {
	contenders := b.field.contenders
	if err := openAll(contenders, b.typedInto[0]); err != nil {
		return err
	}
	rounds := b.rounds(15)
	var outs, ins []heat
	for _, characters := range b.pasted {
		undoing := func(edit func(*contender) (sample, error)) func(*contender) (sample, error) {
			return func(c *contender) (sample, error) {
				s, err := edit(c)
				if err == nil {
					err = c.undo(characters)
				}
				if err == nil {
					err = c.listen()
				}
				return s, err
			}
		}
		out, err := race(count(characters), characters, rounds, contenders,
			undoing(func(c *contender) (sample, error) { return c.send(characters) }))
		if err != nil {
			return err
		}
		in, err := race(count(characters), characters, rounds, contenders,
			undoing(func(c *contender) (sample, error) { return c.receive(characters, 1) }))
		if err != nil {
			return err
		}
		outs, ins = append(outs, out), append(ins, in)
	}
	caption := fmt.Sprintf("%sBy characters pasted; %d samples each.", sizedLegend, rounds)
	tabulate(outs, heldCell).print(b.out, "A paste going out", caption)
	tabulate(ins, heldCell).print(b.out, "Someone else's paste coming in", caption)
	b.judgeBulk("Paste", slices.Concat(outs, ins))
	largest := outs[len(outs)-1]
	largest.title = "Paste " + largest.title
	b.sent, b.received, b.wholes = append(b.sent, outs...), append(b.received, ins...), append(b.wholes, largest)
	return nil
}

func (b *bench) judgeBulk(work string, heats []heat) {
	b.targets.atMost(work+", `weighted`, to the floor", worstRatio(heats, floor, weighted), 1.5, "×")
	b.targets.atMost(work+", `weighted`, to the floor at its size", worstRatio(heats, narrowFloor, weighted), 1.5, "×")
	b.targets.atMost(work+", `sealed`, to the floor at its size", worstRatio(heats, wideFloor, sealed), 1.5, "×")
}

// longStream compares a whole bind stream with its first tenth.
func (b *bench) longStream() error {
	const framesAtOnce = 50
	contenders := b.field.only(noExtension, floor, weighted, sealed)
	short, long := map[string][]float64{}, map[string][]float64{}
	rounds := b.rounds(3)
	for range rounds {
		if err := openAll(contenders, b.typedInto[0]); err != nil {
			return err
		}
		h, err := race("a long stream", 1, b.batches, contenders, func(c *contender) (sample, error) { return c.receive(1, framesAtOnce) })
		if err != nil {
			return err
		}
		for name := range h.samples {
			values := h.values(name, held)
			short[name], long[name] = append(short[name], sum(values[:len(values)/10])), append(long[name], sum(values))
		}
	}
	frames := b.batches * framesAtOnce
	t := table{{"", count(frames/10) + " frames", count(frames) + " frames", "Ratio"}}
	growth := func(name string) float64 { return median(long[name]) / median(short[name]) }
	for _, c := range contenders {
		t.add(c.name, figure(median(short[c.name])), figure(median(long[c.name])), figure(growth(c.name)))
	}
	t.print(b.out, "A bind stream ten times as long", fmt.Sprintf(
		"Milliseconds held in all, with frames arriving %d at a time. Medians of %d streams.", framesAtOnce, rounds))
	b.targets.atMost("Ten times the bind stream", max(growth(weighted), growth(sealed)), 11, "×")
	return nil
}

// summarise prints what is drawn from several parts of the run.
func (b *bench) summarise() {
	if b.wholes != nil {
		tabulate(b.wholes, medianCell(whole)).print(b.out, "End to end",
			"Median milliseconds over loopback: a save until its reply is read, and a navigation until the editor has the text. "+sealedNote)
	}
	var kinds []heat
	series := map[string][]heat{"Out": b.sent, "In": b.received, "Open, warm": b.opened, "Open, cold": b.openedCold}
	for _, title := range []string{"Out", "In", "Open, warm", "Open, cold"} {
		if heats := series[title]; len(heats) > 1 {
			kinds = append(kinds, heat{title: title, samples: heats[len(heats)-1].samples})
		}
	}
	if kinds != nil {
		tabulate(kinds, func(kind heat, e entry) string { return fitCell(series[kind.title], e) }).print(b.out,
			"Straight-line fits", "Milliseconds held for n characters, fitted to the medians by relative error.")
	}
}

func fitCell(heats []heat, e entry) string {
	var sizes, times []float64
	for _, h := range heats {
		if h.samples[e.name] != nil {
			sizes, times = append(sizes, float64(e.fit(h.characters))), append(times, h.median(e.name))
		}
	}
	if len(sizes) < 2 {
		return ""
	}
	fixed, each := fitLine(sizes, times)
	return fmt.Sprintf("%.2f + %.6f n", fixed, max(each, 0))
}
