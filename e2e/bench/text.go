package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"

	"inkveil/editor/rawjson"
)

var words = strings.Fields(`The committee met on the morning of 14 March to go through the accounts, and found
	that three payments had been made to a company which nobody in the room could name. Its only director
	was said to live abroad. When we asked for the invoices, the finance office first told us they were
	lost, then that they had never existed, and finally sent a box of copies with every date removed.
	Two people who worked there at the time have since agreed to speak, provided that we do not print
	their names or describe their jobs. "It was quite normal," one of them explained; the other just
	laughed. We expect to publish before the end of the year, if the lawyers are happy with what we have.`)

const paragraphWords = 80

// prose returns n characters of ASCII: words in a seeded random order, in paragraphs.
func prose(n int) string {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	for count := 1; text.Len() < n; count++ {
		text.WriteString(words[random.IntN(len(words))])
		if count%paragraphWords == 0 {
			text.WriteByte('\n')
		} else {
			text.WriteByte(' ')
		}
	}
	return text.String()[:n]
}

// digest is that of page/editor.js.
func digest(text string) (hash uint32) {
	for _, unit := range rawjson.ToUnits(text) {
		hash = hash*31 + uint32(unit)
	}
	return hash
}

// The rest spells the Docs protocol.

func documentID(name string) string { return fmt.Sprintf("1%043x", digest(name)) }

func documentURL(id string) string { return "https://docs.google.com/document/d/" + id }

// insertion is safe inside a script element.
func insertion(position int, text string) string {
	quoted, _ := json.Marshal(text) // A string cannot fail.
	return fmt.Sprintf(`{"ty":"is","ibi":%d,"s":%s}`, position, quoted)
}

func deletion(position, units int) string {
	return fmt.Sprintf(`{"ty":"ds","si":%d,"ei":%d}`, position, position+units-1)
}

const otherSession = "fedcba9876543210"

func row(command string, revision int, session string, request int) string {
	return fmt.Sprintf(`[%s,1700000000000,"01234567890123456789",%d,%q,%d,null,null,false]`, command, revision, session, request)
}

func acknowledgement(row string) string { return ")]}'\n" + `{"ackMessages":[{"c":[` + row + `]}]}` }

// bindFrame carries someone else's command.
func bindFrame(command string, revision int) string {
	payload := fmt.Sprintf(`[[%d,[0,1700000000000,{"c":[%s]}]]]`, revision, row(command, revision, otherSession, revision))
	return fmt.Sprintf("%d\n%s", rawjson.CountUnits(payload), payload)
}
