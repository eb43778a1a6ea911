package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"inkveil/cipher"
)

// memory watches one host while many documents, each with a key of its own, are opened, edited and closed.
func (b *bench) memory() error {
	ids, texts := make([]string, b.documents), make([]string, b.documents)
	characters := b.loaded[len(b.loaded)-2]
	for i := range ids {
		ids[i] = documentID(fmt.Sprint("one of many ", i))
		key, err := b.workshop.protect(ids[i], cipher.Weighted)
		if err != nil {
			return err
		}
		texts[i] = encrypt(key, prose(characters))
	}
	host, err := b.workshop.startHost()
	if err != nil {
		return err
	}
	defer host.stop()

	pages := make([]*pipedPage, len(ids))
	random := rand.New(rand.NewPCG(3, 3))
	stages := []struct {
		name string
		// each is done for each document.
		each func(i int) error
	}{
		{"Started", func(int) error {
			_, err := host.call("hello", 0, members{})
			return err
		}},
		{"All open", func(i int) (err error) {
			pages[i], err = host.open(i+1, ids[i], texts[i])
			return err
		}},
		{count(b.edits) + " edits later in each, all over the text", func(i int) error {
			stored, err := pages[i].typeText("e")
			for n := 1; n < b.edits && err == nil; n++ {
				_, err = pages[i].receive(1+random.IntN(characters), stored)
			}
			return err
		}},
		{"All closed", func(i int) error {
			_, err := host.call("close", i+1, members{})
			return err
		}},
	}
	t, most := table{{"", "Resident MB", "Peak so far"}}, 0.0
	for _, stage := range stages {
		for i := range ids {
			if err := stage.each(i); err != nil {
				return err
			}
		}
		time.Sleep(b.rest)
		now, err := megabytes(host.cmd.Process.Pid, residentNow)
		if err != nil {
			return err
		}
		highest, err := megabytes(host.cmd.Process.Pid, residentPeak)
		if err != nil {
			return err
		}
		t.add(stage.name, figure(now), figure(highest))
		most = max(most, now)
	}
	t.print(b.out, fmt.Sprintf("Memory with %d documents", b.documents), fmt.Sprintf(
		"One host; each document has %s characters and its own `weighted` key. Read %v after each stage.", count(characters), b.rest))
	b.targets.atMost(fmt.Sprintf("Host memory with %d documents open", b.documents), most, 100, " MB")
	return nil
}
