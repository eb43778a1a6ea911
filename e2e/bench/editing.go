package main

import "fmt"

const (
	// narrowCharacters leaves the default scheme room for every keystroke of a run.
	narrowCharacters = 1_000
	bulkCharacters   = 100_000
)

func (b *bench) keystrokes() error {
	// Both kinds of cell are compared with the plain floor. The other keeps its browser as warm as Inkveil's.
	contenders := []*contender{b.field.narrow, b.field.wide, b.field.floor, b.field.wideFloor}
	for i, characters := range []int{narrowCharacters, bulkCharacters, narrowCharacters, narrowCharacters} {
		if err := contenders[i].edit(characters); err != nil {
			return err
		}
	}
	for _, way := range []struct {
		name string
		move func(*contender, text) (float64, error)
	}{{"out", (*contender).send}, {"in", (*contender).receive}} {
		samples, err := race(b.rounds(500), each(contenders, func(c *contender) (float64, error) { return way.move(c, c.keystroke()) })...)
		if err != nil {
			return err
		}
		b.noteProfile("Keystroke "+way.name, contenders[:3])
		for i, c := range contenders[:2] {
			b.report(times(1.25), "ms", series{fmt.Sprintf("Keystroke %s, %s", way.name, c.name), samples[i]}, series{"floor", samples[2]})
		}
	}
	return nil
}

// bulk opens and pastes a long text in wide cells.
func (b *bench) bulk() error {
	contenders := []*contender{b.field.wide, b.field.wideFloor}
	pasting := func(move func(*contender, text) (float64, error)) func(*contender) (float64, error) {
		return func(c *contender) (float64, error) {
			pasted := c.prose(bulkCharacters)
			held, err := move(c, pasted)
			if err != nil {
				return 0, err
			}
			return held, c.undo(pasted)
		}
	}
	for _, work := range []struct {
		name    string
		measure func(*contender) (float64, error)
	}{
		{"Opening 100,000 characters", func(c *contender) (float64, error) {
			s, err := c.open(c.plainDocument(bulkCharacters), warm)
			return s.Held, err
		}},
		{"Pasting them", pasting((*contender).send)},
		{"Receiving that paste", pasting((*contender).receive)},
	} {
		for _, c := range contenders {
			if err := c.edit(narrowCharacters); err != nil {
				return err
			}
		}
		samples, err := race(b.rounds(20), each(contenders, work.measure)...)
		if err != nil {
			return err
		}
		b.noteProfile(work.name, contenders)
		b.report(times(0.5), "ms", series{work.name + ", wide", samples[0]}, series{"floor at that size", samples[1]})
	}
	return nil
}
