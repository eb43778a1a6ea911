package etherpad

import (
	"errors"
	"testing"

	"inkveil/e2e/rig"
)

const (
	editsEach = 250
	// randomEdits makes $2 edits from seed $1 in a few lines, so that they collide.
	randomEdits = `(async () => {
		let state = $1;
		const random = (n) => (state = (state * 48271) % 2147483647) % n;
		const texts = ["a", "e ", "quokka ", "\n", "two\nlines", "*", "é", "雪", "→"];
		pad.collabClient.commitDelay = 0;
		for (let edit = 0; edit < $2; edit++) {
			` + ace + `.callWithAce((ace) => {
				const { lines } = ace.ace_getRep();
				const position = (line) => {
					const { text, lineMarker } = lines.atIndex(line);
					return [line, lineMarker + random(text.length - lineMarker + 1)];
				};
				const line = random(lines.length());
				const [from, to] = [position(line), position(Math.min(line + (random(6) ? 0 : 1), lines.length() - 1))]
					.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
				const kind = random(20);
				if (kind < 11) ace.ace_replaceRange(from, from, texts[random(texts.length)]);
				else if (kind < 14) ace.ace_replaceRange(from, to, "");
				else if (kind < 16) ace.ace_replaceRange(from, to, texts[random(texts.length)]);
				else if (kind < 19) ace.ace_performDocumentApplyAttributesToRange(from, to, [["bold", random(3) ? "true" : ""]]);
				else {
					ace.ace_performSelectionChange(from, from, false);
					ace.ace_doInsertUnorderedList();
				}
			}, "test", true);
			// Waiting for the server now and then makes the history long, however slow the machine is.
			const revision = pad.getCollabRevisionNumber();
			for (let wait = 0; wait < (edit % 2 ? 50 : 1) && pad.getCollabRevisionNumber() === revision; wait++) {
				await new Promise((resolve) => setTimeout(resolve, 4));
			}
		}
	})()`
)

func testRandomEdits(t *testing.T, w world, scheme string) {
	pad := "random-" + scheme
	_, address, one, two := w.share(t, pad, scheme)
	add(one, "start")
	w.agree(t, pad, one, two)

	done := make(chan error)
	go func() { done <- one.Tab.Eval(nil, randomEdits, 1, editsEach) }()
	rig.Check(t, errors.Join(two.Tab.Eval(nil, randomEdits, 2, editsEach), <-done))
	w.agree(t, pad, one, two)
	untroubled(t, one, two)
	w.saved(t, address, one)
	holdsNone(t, "the database", w.database(t, pad), "quokka", "two\\nlines", "→")

	// The timeslider asks for 100 revisions at a time, and must be given the text that each run starts from.
	revisions := w.revision(t, pad)
	if t.Logf("%d revisions", revisions); revisions <= 100 {
		t.Fatal("the history is too short to test the timeslider")
	}
	replays(one, address, welcome+"\nstart\n", text(two))
	untroubled(t, one)
}
