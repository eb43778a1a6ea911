package main

import (
	"errors"
	"fmt"
	"os/exec"
	"time"
)

// A start says in what state a document is opened.
type start struct {
	// isCold means that the host has yet to start.
	isCold bool
	// delay is how long the page takes to come to the document's text.
	delay time.Duration
}

var (
	// warm leaves the browser time to set the tab's network rules, as any real page does.
	warm = start{delay: 100 * time.Millisecond}
	// cold hides nothing behind the page's loading.
	cold = start{isCold: true}
	// coldAndSlow shows what is left of the wait when the page itself takes a while.
	coldAndSlow = start{isCold: true, delay: 500 * time.Millisecond}
)

// coldOpening times a navigation until the editor has its text.
func (b *bench) coldOpening() error {
	contenders := []*contender{b.field.narrow, b.field.wide, b.field.floor}
	opening := func(from start, figureOf func(sample) float64) func(*contender) (float64, error) {
		return func(c *contender) (float64, error) {
			s, err := c.open(c.plainDocument(narrowCharacters), from)
			return figureOf(s), errors.Join(err, c.leave())
		}
	}
	whole, held := func(s sample) float64 { return s.Whole }, func(s sample) float64 { return s.Held }
	// An open page would start the host again.
	if err := b.field.leave(); err != nil {
		return err
	}
	samples, err := race(b.rounds(12), append(each(contenders, opening(cold, whole)), func() (took float64, err error) {
		printed, err := exec.Command(b.workshop.program("stretch"), b.field.wide.invite).Output()
		if err == nil {
			_, err = fmt.Sscan(string(printed), &took)
		}
		return took, err
	})...)
	if err != nil {
		return err
	}
	b.noteProfile("Cold open", contenders)
	for i, c := range contenders[:2] {
		b.report(millisecondsMore(30), "ms", series{"Cold open, " + c.name, samples[i]}, series{"Argon2id", samples[3]})
	}
	fmt.Fprintf(b.out, "| The floor's cold open, with no key | | %s ms | | | |\n", figure(median(samples[2])))

	if samples, err = race(b.rounds(12), each(contenders[1:], opening(coldAndSlow, held))...); err != nil {
		return err
	}
	b.report(millisecondsMore(30), "ms", series{"Cold open's wait, if the text takes 500 ms to come", samples[0]}, series{"floor", samples[1]})
	return nil
}

// inProportion allows a tenth over ten times, for larger heaps and colder caches.
var inProportion = times(11)

// longDocument opens a document of many tabs and styles, and one a tenth its size.
func (b *bench) longDocument() error {
	c := b.field.wide
	if err := b.field.leave(); err != nil {
		return err
	}
	rounds := b.rounds(8)
	var trials []trial
	var grown [2][]float64
	var sizes []*contender
	for i, tabs := range []int{longTabs, longTabs / 10} {
		// A copy has the same tab, and a profile of its own.
		document, sized := c.styledDocument(tabs), *c
		if sized.name = fmt.Sprint(tabs, " tabs"); c.meter != nil {
			sized.meter = &meter{browserDir: c.meter.browserDir, host: c.program}
		}
		sizes = append(sizes, &sized)
		trials = append(trials, func() (float64, error) {
			// Each sample has a new host, whose memory is read once it is done with Argon2id.
			if _, err := c.open(c.plainDocument(narrowCharacters), cold); err != nil {
				return 0, err
			}
			if err := c.leave(); err != nil {
				return 0, err
			}
			var s sample
			megabytes, err := growthOf(c.program, func() (err error) {
				s, err = sized.open(document, warm)
				return err
			})
			grown[i] = append(grown[i], megabytes)
			return s.Held, errors.Join(err, sized.leave())
		})
	}
	samples, err := race(rounds, trials...)
	if err != nil {
		return err
	}
	b.noteProfile("Opening", sizes)
	b.report(inProportion, "ms", series{"Opening a long document", samples[0]}, series{"a tenth of it", samples[1]})
	first := warmUp(rounds)
	b.report(inProportion, "MB", series{"The host's memory for that", grown[0][first:]}, series{"a tenth of it", grown[1][first:]})
	return nil
}
