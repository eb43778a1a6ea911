package screen

import (
	"encoding/base64"
	"encoding/binary"
	"hash/fnv"
	"maps"
	"net/url"
	"slices"

	"inkveil/editor/rawjson"
)

const (
	// generation is many times the ids of a long document. Tokens come with every
	// revision, so a value that is not used for two generations is forgotten.
	generation = 50_000
	// commonValueBytes is the length of "false". A value up to it is kept with its name too.
	commonValueBytes = 5

	digestBytes = 8
)

// Given remembers the whole values that the provider gave a page: in its address,
// settings, replies and channel. Sending one back tells the provider nothing.
// Only what the provider sent may be added, never what was decrypted from it.
// The zero Given is empty.
type Given struct {
	// Except, if set, picks values that do not count as given. In a recording that
	// was made in clear, the provider gives back text that it would never have had.
	Except func(value string) bool

	recent, older map[uint64]struct{}
	news          []uint64
}

// digest need not resist the provider, who could as well give the value itself.
func digest(value string) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(value))
	return hash.Sum64()
}

func pair(name, value string) string { return name + "\x00" + value }

// Add remembers a value.
func (g *Given) Add(value string) {
	if d := digest(value); g.put(d) {
		g.news = append(g.news, d)
	}
}

// AddNamed remembers a value and the name that it came under.
func (g *Given) AddNamed(name, value string) {
	if g.Add(value); len(value) <= commonValueBytes {
		g.Add(pair(name, value))
	}
}

func (g *Given) put(d uint64) (isNew bool) {
	if _, held := g.recent[d]; held {
		return false
	}
	if g.recent == nil || len(g.recent) == generation {
		g.recent, g.older = map[uint64]struct{}{}, g.recent
	}
	g.recent[d] = struct{}{}
	return true
}

// Has reports whether the provider gave a value.
func (g *Given) Has(value string) bool {
	d := digest(value)
	_, held := g.recent[d]
	if !held {
		if _, held = g.older[d]; held {
			g.put(d)
		}
	}
	return held && (g.Except == nil || !g.Except(value))
}

// AddStrings remembers every string in a value, but for the members named skip.
func (g *Given) AddStrings(v *rawjson.Value, skip string) {
	if v.Kind() == rawjson.String {
		g.Add(v.Text())
	}
	if v == nil {
		return
	}
	for i, item := range v.Items {
		switch {
		case v.Kind() == rawjson.Array:
			g.AddStrings(item, skip)
		case v.Keys[i] == skip:
		case item.Kind() == rawjson.String:
			g.AddNamed(v.Keys[i], item.Text())
		default:
			g.AddStrings(item, skip)
		}
	}
}

// AddQuery remembers the parameters of an address that the provider has seen.
func (g *Given) AddQuery(address string) {
	if u, err := url.Parse(address); err == nil {
		for name, values := range u.Query() {
			for _, value := range values {
				g.AddNamed(name, value)
			}
		}
	}
}

// News returns, for Restore, what has been added since it was last called, or "".
func (g *Given) News() string {
	news := spell(g.news)
	g.news = nil
	return news
}

// All returns, for Restore, all that is remembered.
func (g *Given) All() string {
	return spell(slices.AppendSeq(slices.Collect(maps.Keys(g.older)), maps.Keys(g.recent)))
}

func spell(digests []uint64) string {
	data := make([]byte, 0, digestBytes*len(digests))
	for _, d := range digests {
		data = binary.BigEndian.AppendUint64(data, d)
	}
	return base64.StdEncoding.EncodeToString(data)
}

// Restore adds what News or All returned, in this process or another.
func (g *Given) Restore(spelt string) {
	data, _ := base64.StdEncoding.DecodeString(spelt)
	for ; len(data) >= digestBytes; data = data[digestBytes:] {
		g.put(binary.BigEndian.Uint64(data))
	}
}
