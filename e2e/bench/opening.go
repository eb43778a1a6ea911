package main

import (
	"fmt"
	"time"
)

// How long a page takes to come to its text. Meanwhile Inkveil sets the tab's
// network rules and reads the key; a slow page leaves time for Argon2id too.
const (
	quickPage = 100 * time.Millisecond
	slowPage  = 500 * time.Millisecond
)

func (b *bench) raceOpening(contenders []*contender, rounds int, from start, sizes ...int) (heats []heat, err error) {
	for _, characters := range sizes {
		h, err := race(count(characters), characters, rounds, contenders, func(c *contender) (sample, error) {
			return c.open(characters, from)
		})
		if err != nil {
			return nil, err
		}
		heats = append(heats, h)
	}
	return heats, nil
}

func (b *bench) warmOpening() error {
	rounds := b.rounds(7)
	heats, err := b.raceOpening(b.field.contenders, rounds, start{delay: quickPage}, b.loaded...)
	if err != nil {
		return err
	}
	tabulate(heats, heldCell).print(b.out, "Opening, with a warm host",
		fmt.Sprintf("%sBy the document's characters, which come %d ms after the page begins; %d samples each. %s",
			sizedLegend, quickPage.Milliseconds(), rounds, sealedNote))
	b.judgeBulk("Warm open", heats)
	small, large := heats[len(heats)-2], heats[len(heats)-1]
	b.targets.atMost(fmt.Sprintf("Opening %s characters, to %s, `weighted`", large.title, small.title), large.median(weighted)/small.median(weighted), 11, "×")
	large.title = "Open " + large.title
	b.opened, b.wholes = heats, append(b.wholes, large)
	return nil
}

func (b *bench) coldOpening() error {
	rounds := b.rounds(4)
	heats, err := b.raceOpening(b.field.only(floor, weighted, greedy, sealed), rounds, start{cold: true, delay: quickPage}, b.loaded...)
	if err != nil {
		return err
	}
	tabulate(heats, heldCell).print(b.out, "Opening, with a cold host",
		fmt.Sprintf("%s). As above, but the host has yet to start; %d samples each.", heldLegend, rounds))
	tabulate(heats, medianCell(peak)).print(b.out, "The host's peak memory", "Resident MB, in the same cold starts. Argon2id takes 67 of them.")
	b.openedCold = heats
	return b.overlap(rounds)
}

// overlap shows what is hidden behind the page's own loading.
func (b *bench) overlap(rounds int) error {
	contenders := b.field.only(floor, weighted)
	// The host that is running may not have derived this key.
	if err := openAll(contenders, b.loaded[0]); err != nil {
		return err
	}
	var overlap []heat
	for _, from := range []start{{}, {delay: slowPage}, {cold: true}, {cold: true, delay: slowPage}} {
		heats, err := b.raceOpening(contenders, rounds, from, b.loaded[0])
		if err != nil {
			return err
		}
		heats[0].title = fmt.Sprintf("%s, %d ms", map[bool]string{false: "Warm", true: "Cold"}[from.cold], from.delay.Milliseconds())
		overlap = append(overlap, heats[0])
	}
	b.targets.atMost("Warm open, `weighted`, on a page that takes no time", overlap[0].ratio(weighted, floor), 1.5, "×")
	tabulate(overlap, heldCell).print(b.out, "What the page's own loading hides", fmt.Sprintf(
		"%s), by the time from the page's beginning to its text, of %s characters. %d samples each.",
		heldLegend, count(b.loaded[0]), rounds))
	return nil
}
