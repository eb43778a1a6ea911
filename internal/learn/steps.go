package learn

import "fmt"

// Steps is what to do while recording. The learner goes by the structure of what was sent, so a slip does no harm.
const Steps = `Use Chrome or Chromium, and a new, empty scratch document that Inkveil does not
protect. All that you type goes to the server in clear.

 1. Open the document in two windows. In the first, open the developer tools at
    Network, with no filter, and tick "Preserve log". Then reload the page.
 2. Type in the first window:  quokka zephyr fjord
 3. Go on with an emoji and a letter:  😀x
 4. Click just behind "zephyr", and press Backspace three times.
 5. Select "quokka", and type over it:  vixen
 6. If the editor has links, link "fjord" to https://jackdaw.example/
    Try any formatting that you will want. Type  jackdaw  into any other field
    that you will want, such as the title or the chat. Add no pictures.
 7. In the second window, type at the end:  wombat
    Then press Backspace twice.
 8. Set the first window's throttling to "Offline", and type at the very start:
    kumquat
    In the second window, type at the very start:  sphinx
    Set the first back to "No throttling", and wait until both show both words.
    If you can, also cut the connection for real, as by turning Wi-Fi off, type
    nymph  in the first window, and connect again once the editor has noticed.
 9. In the first window, go to the end, press Enter, and type 100 more keys.
10. Wait until all is saved, reload the first window, and wait for the text.
    Then choose "Export HAR (sanitized)" in Network, and run:

    inkveil recipe learn FILE.har -o RECIPE.yaml

The HAR file may hold your cookies and tokens, so keep it to yourself.
`

// markers are the words of Steps.
var markers = []string{"quokka", "zephyr", "fjord", "vixen", "jackdaw", "wombat", "kumquat", "sphinx", "nymph"}

// afterStep5 is the text that the first five of Steps make.
const afterStep5 = "vixen zep fjord😀x"

// A Reason is a kind of Failure.
type Reason string

// The reasons for which an editor is not learned.
const (
	NoFrames    Reason = "no frames"
	Binary      Reason = "binary"
	StepLeftOut Reason = "step left out"
	Checksum    Reason = "checksum"
	ByLine      Reason = "by line"
	Unreadable  Reason = "unreadable"
	Ambiguous   Reason = "ambiguous"
	Secret      Reason = "secret"
	Unproven    Reason = "unproven"
	TooLarge    Reason = "too large"
)

// A Failure says why no recipe was written. It quotes nothing of the recording but the names of members.
type Failure struct {
	Reason Reason
	text   string
}

func (f *Failure) Error() string { return "this editor was not learned: " + f.text }

const needsAdapter = "; it needs an adapter in Go, or a recipe written by hand: see docs/recipes.md"

func fail(reason Reason, format string, args ...any) *Failure {
	return &Failure{reason, fmt.Sprintf(format, args...)}
}

func leftOut(step int, lack string) *Failure {
	return fail(StepLeftOut, "%s; record again, with step %d of `inkveil recipe steps`", lack, step)
}
