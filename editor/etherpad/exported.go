package etherpad

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

const (
	// maxReplay bounds the lengths of all revisions' texts, added up. An export
	// repeats the whole text every snapshotEvery revisions, so none of 128 MiB gets there.
	maxReplay     = 1 << 35
	snapshotEvery = 100
	// maxMarkBytes leaves room for some 80 attributes on one character.
	maxMarkBytes = 256
)

// DecryptExport decrypts in place the record of an exported pad and those of its
// revisions, from 0 on. open is given each attribute's value, and returns what
// is to stand for it. The sample is stored text by which to judge the key, and
// the tally counts the cells of all revisions. An error never quotes the text.
func DecryptExport(key *cipher.Key, pad *rawjson.Value, revisions []*rawjson.Value, open func(string) string) (sample []uint16, tally cipher.Tally, err error) {
	entries, _ := parsePool(pad.Get("pool"))
	attributes, err := openPool(pad.Get("pool"), open)
	if err != nil {
		return nil, tally, err
	}
	r := replay{key: key, pool: attributes, entries: entries, text: editor.Layout{}.Apply(editor.Edit{Insert: []uint16{'\n'}}), ids: map[string]int32{}}
	r.marks = []int32{r.id("")}
	var longest editor.Layout
	for number, record := range revisions {
		if err := r.revision(record); err != nil {
			return nil, tally, fmt.Errorf("revision %d %w", number, err)
		}
		if r.text.Len() > longest.Len() {
			longest = r.text
		}
	}
	sample = r.text.Units(0, r.text.Len())
	if !slices.Equal(sample, pad.Get("atext").Get("text").Units()) {
		return nil, tally, errors.New("the revisions do not add up to the pad's text")
	}
	r.writeSnapshot(pad)
	if key.Judge(sample) == cipher.FitUnsure { // the pad may have been emptied
		sample = longest.Units(0, longest.Len())
	}
	return sample, r.tally, nil
}

// An openedPool is a pad's attributes in clear. A link that was sealed twice is
// two stored entries, and Etherpad refuses a pool that repeats one, so equal
// entries are merged and the rest move up.
type openedPool struct {
	entries []pooled
	numbers map[string]int // by stored number, in base 36
	sizes   []int          // sizes[n] is how many entries the first n stored ones make
}

type pooled struct{ key, value string }

// String is the name by which Etherpad tells attributes apart.
func (a pooled) String() string { return a.key + "," + a.value }

func openPool(stored *rawjson.Value, open func(string) string) (*openedPool, error) {
	errPool := errors.New("the list of attributes is malformed")
	members := stored.Get("numToAttrib")
	if members.Kind() != rawjson.Object {
		return nil, errPool
	}
	pairs := map[int]*rawjson.Value{}
	for i, name := range members.Keys {
		number, err := strconv.Atoi(name)
		if err != nil || members.Items[i].At(0).Kind() != rawjson.String {
			return nil, errPool
		}
		pairs[number] = members.Items[i]
	}
	p, known := &openedPool{numbers: map[string]int{}, sizes: []int{0}}, map[string]int{}
	for _, number := range slices.Sorted(maps.Keys(pairs)) {
		value := pairs[number].At(1)
		a := pooled{pairs[number].At(0).Text(), open(value.Text())}
		if kind := value.Kind(); kind == rawjson.Number || kind == rawjson.Bool {
			a.value = value.String()
		}
		if _, repeated := known[a.String()]; !repeated {
			known[a.String()], p.entries = len(p.entries), append(p.entries, a)
		}
		p.numbers[base36(number)], p.sizes = known[a.String()], append(p.sizes, len(p.entries))
	}
	return p, nil
}

// renumber turns a stored list of entries, such as "*0*3", into the opened one.
func (p *openedPool) renumber(stored string) (string, bool) {
	var opened strings.Builder
	for _, digits := range strings.Split(stored, "*")[1:] {
		number, ok := p.numbers[digits]
		if !ok {
			return "", false
		}
		opened.WriteString("*" + base36(number))
	}
	return opened.String(), true
}

// compose returns a character's entries after a keep has applied others. Etherpad
// sorts them by key, and an empty value takes its key away.
func (p *openedPool) compose(had, applied string) string {
	byKey := map[string]string{}
	for i, digits := range strings.Split(had+applied, "*")[1:] {
		number, _ := parseNumber(digits)
		a := p.entries[number]
		if byKey[a.key] = digits; a.value == "" && i >= strings.Count(had, "*") {
			delete(byKey, a.key)
		}
	}
	var composed strings.Builder
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		composed.WriteString("*" + byKey[key])
	}
	return composed.String()
}

// rewrite replaces a stored copy of the pool. A pool only grows, so an earlier one is its start.
func (p *openedPool) rewrite(stored *rawjson.Value) {
	members := stored.Get("numToAttrib")
	if members.Kind() != rawjson.Object {
		return
	}
	entries := p.entries[:p.sizes[min(len(members.Keys), len(p.sizes)-1)]]
	byNumber, byName := rawjson.NewObject(), rawjson.NewObject()
	for number, a := range entries {
		byNumber.Keys = append(byNumber.Keys, strconv.Itoa(number))
		byNumber.Items = append(byNumber.Items, rawjson.NewArray(rawjson.NewText(a.key), rawjson.NewText(a.value)))
		byName.Keys, byName.Items = append(byName.Keys, a.String()), append(byName.Items, rawjson.NewInt(number))
	}
	stored.Set("numToAttrib", byNumber).Set("nextNum", rawjson.NewInt(len(entries)))
	if stored.Get("attribToNum") != nil {
		stored.Set("attribToNum", byName)
	}
}

// A replay follows a pad through its revisions. On import Etherpad compares each
// snapshot with what the changesets make, and a cell that was cut comes back
// without attributes. So snapshots are written from the decrypted changesets.
type replay struct {
	key  *cipher.Key
	pool *openedPool
	// entries is the pool as it is stored.
	entries pool
	text    editor.Layout
	tally   cipher.Tally
	work    int64

	// marks has each cell's entries, as an index of lists. ids is the reverse of lists.
	marks, spare []int32
	lists        []string
	ids          map[string]int32
}

func (r *replay) id(list string) int32 {
	id, known := r.ids[list]
	if !known {
		id = int32(len(r.lists))
		r.ids[list], r.lists = id, append(r.lists, list)
	}
	return id
}

func (r *replay) revision(record *rawjson.Value) error {
	stored, err := parseChangeset(record.Get("changeset").Text())
	if err != nil {
		return errors.New("is malformed")
	}
	r.entries.mark(stored.Ops)
	var found editor.Result
	engine.ReportClear(engine.Change{stored}, &found)
	for i, o := range stored.Ops {
		var known bool
		if stored.Ops[i].Attribs, known = r.pool.renumber(o.Attribs); !known {
			return errors.New("uses an attribute that the pad does not list")
		}
	}
	after, fits := stored.Apply(r.text)
	if !fits {
		return errors.New("does not follow from the one before")
	}
	meta := record.Get("meta")
	if r.work += int64(after.Len()); meta.Get("atext") != nil {
		r.work += snapshotEvery * int64(after.Len())
	}
	if r.work > maxReplay {
		return errors.New("is past the longest history that can be read")
	}
	shown := dialect.Decode(r.key, r.text, after, stored)
	whole, tally := r.key.Decrypt(nil, stored.Bank)
	// The cells that this revision cut are damaged too.
	tally.Damaged += max(0, strings.Count(rawjson.FromUnits(shown.Bank), "\ufffd")-strings.Count(rawjson.FromUnits(whole), "\ufffd"))
	if !r.mark(shown) {
		return errors.New("gives a character too many attributes")
	}
	r.text = after
	tally.Clear = found.Clear
	r.tally.Add(tally)
	record.Set("changeset", rawjson.NewText(formatChangeset(shown)))
	r.writeSnapshot(meta)
	return nil
}

// mark applies a decrypted changeset to the cells' attributes, unless they grow too long.
func (r *replay) mark(c changeset) bool {
	before, after, known := r.marks, r.spare[:0], len(r.lists)
	for _, o := range c.Ops {
		if o.Kind == insert {
			after = append(after, slices.Repeat([]int32{r.id(o.Attribs)}, o.Units)...)
			continue
		}
		if o.Kind == keep {
			after = append(after, before[:o.Units]...)
			r.restyle(after[len(after)-o.Units:], o.Attribs)
		}
		before = before[o.Units:]
	}
	after = append(after, before...)
	r.marks, r.spare = after, r.marks
	return !slices.ContainsFunc(r.lists[known:], func(list string) bool { return len(list) > maxMarkBytes })
}

func (r *replay) restyle(marks []int32, applied string) {
	if applied == "" {
		return
	}
	had, has := int32(-1), int32(0)
	for i, id := range marks {
		if id != had {
			had, has = id, r.id(r.pool.compose(r.lists[id], applied))
		}
		marks[i] = has
	}
}

// writeSnapshot replaces the text and the pool that a record holds, if it does.
func (r *replay) writeSnapshot(record *rawjson.Value) {
	r.pool.rewrite(record.Get("pool"))
	snapshot := record.Get("atext")
	if snapshot.Kind() != rawjson.Object {
		return
	}
	plain, _ := r.key.Decrypt(nil, r.text.Units(0, r.text.Len()))
	out := newAssembler()
	for i, unit := range plain {
		o := op{Kind: insert, Units: 1, Attribs: r.lists[r.marks[i]]}
		if unit == '\n' {
			o.Lines = 1
		}
		out.Add(o)
	}
	snapshot.Set("text", rawjson.NewUnits(plain)).Set("attribs", rawjson.NewText(formatOps(out.Finish())))
}
