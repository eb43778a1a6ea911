package learn

import (
	"cmp"
	"maps"
	"slices"
)

// maxOrders bounds the guesses that are followed for one set of edits, of which the best keptOrders are played.
const maxOrders, keptOrders = 4000, 3

// A numbering says where a message has its revision. The zero numbering means that revisions are counted.
type numbering struct {
	at path
	// isAfter means that it is the revision after the message's edit, and isAround that it stands outside a list of edits.
	isAfter, isAround bool
}

func (n numbering) hole() string {
	if n.isAfter {
		return "$revision"
	}
	return "$base"
}

// base returns the revision before the first of some edits.
func (n numbering) base(in *node, edits int) (int, bool) {
	if n.at == "" {
		return 0, false
	}
	number, isNamed := in.across(n.at).number()
	if n.isAfter {
		number -= edits
	}
	return number, isNamed
}

// A script is the edits and loads of a recording, before it is known in which order the server took them.
type script struct {
	*traffic
	*loading
	edits []*edit
	// in holds the indexes of each packet's edits.
	in map[*packet][]int
}

func newScript(t *traffic, l *loading, sent, heard []*edit) *script {
	s := &script{traffic: t, loading: l, in: map[*packet][]int{}}
	s.edits = slices.Concat(sent, filter(heard, func(e *edit) bool { return !s.isLoad(e.packet()) }))
	if l.isNew {
		if made := s.creation(sent[0]); made != nil {
			s.edits = append(s.edits, made)
		}
	}
	for i, e := range s.edits {
		s.in[e.packet()] = append(s.in[e.packet()], i)
	}
	return s
}

func (s *script) isLoad(p *packet) bool {
	_, isLoad := s.texts[p]
	return isLoad
}

func (s *script) editsGoing(isSent bool) []*edit {
	return filter(s.edits, func(e *edit) bool { return e.packet().isSent == isSent })
}

// An order is a guess at how messages say which revision they are, and what follows from it.
type order struct {
	sent, load numbering
	acks       *acknowledgement
	names      *naming
	heard      map[string]numbering

	score int
	// own and told hold, by the revision before it, the index of an edit as it was sent and as it was received.
	own, told map[int]int
	// bases holds the revision that each edit is for, and heads the newest that its page had at each packet.
	bases, heads []int
	// pending holds the edit in flight at each packet, or -1.
	pending []int
	// restarts means that a load's revision did not follow from those before it.
	restarts bool
}

// An acknowledgement is a kind of packet that may say that an edit was saved.
type acknowledgement struct {
	packets map[*packet]bool
	first   *packet
	numbering
}

// orders returns the guesses that keep count best.
func (s *script) orders() (found []*order) {
	sent := s.editsGoing(true)
	var bases []numbering
	var packets []*packet
	for _, e := range sent {
		packets = append(packets, e.packet())
	}
	for _, at := range counters(packets, sent[0].list) {
		bases = append(bases, numbering{at: at}, numbering{at: at, isAfter: true})
	}
	if slices.ContainsFunc(slices.Collect(sent[0].record.all), func(n *node) bool { return isDigest(n.Text()) }) || bases == nil {
		bases = append(bases, numbering{})
	}
	tried, numberings, namings := 0, s.heardNumberings(), map[*packet]*naming{nil: s.naming(nil)}
	for _, base := range bases {
		for _, load := range s.loadNumberings(base, sent[0]) {
			for _, acks := range append(s.acknowledgements(base), nil) {
				names := namings[nil]
				if acks != nil {
					if _, isKnown := namings[acks.first]; !isKnown {
						namings[acks.first] = s.naming(acks)
					}
					names = namings[acks.first]
				} else if names == nil {
					continue
				}
				for _, heard := range numberings {
					o := &order{sent: base, load: load, acks: acks, names: names, heard: heard}
					if tried, s.effort = tried+1, s.effort+len(s.packets); tried > maxOrders || s.effort > maxEffort {
						return found
					}
					if s.follow(o, len(sent)) {
						found = append(found, o)
						slices.SortStableFunc(found, func(a, b *order) int { return cmp.Compare(b.score, a.score) })
						found = found[:min(len(found), keptOrders)]
					}
				}
			}
		}
	}
	return found
}

// loadNumberings returns the places in a load that had the revision which the first edit was for.
func (s *script) loadNumberings(base numbering, first *edit) (found []numbering) {
	want, isNamed := base.base(first.record, 1)
	var last *packet
	for _, p := range s.packets[:first.packet().index] {
		if s.isLoad(p) && p.page == first.packet().page {
			last = p
		}
	}
	if last != nil {
		between := count(s.edits, func(e *edit) bool { return e.packet().index > last.index && e.packet().index < first.packet().index })
		for at, leaf := range last.leaves(last.get(s.at)) {
			if n, isNumber := leaf.number(); isNumber && (!isNamed || n <= want && n >= want-between) {
				found = append(found, numbering{at: at})
			}
		}
	}
	// A load with no revision is revision 0, which only a text that starts empty can always be.
	if !isNamed || s.texts == nil {
		found = append(found, numbering{})
	}
	return found
}

// acknowledgements returns the kinds that mostly come once after each edit.
func (s *script) acknowledgements(base numbering) (found []*acknowledgement) {
	answers, last := map[*packet]*packet{}, map[int]*packet{}
	var kinds grouping[string, *packet]
	for _, p := range s.packets {
		if p.isSent && s.in[p] != nil {
			last[p.page] = p
		} else if !p.isSent && s.in[p] == nil && !s.isLoad(p) && (!p.isText() || p.channel.isSocket) {
			kinds.add(p.kind+either(p.isText(), p.Text(), ""), p)
			answers[p] = last[p.page]
		}
	}
	sent := len(s.editsGoing(true))
	for _, packets := range kinds.all {
		answered := len(groupBy(packets, func(p *packet) *packet { return answers[p] }).keys)
		if 2*answered < sent {
			continue
		}
		a := acknowledgement{packets: map[*packet]bool{}, first: packets[0]}
		for _, p := range packets {
			a.packets[p] = true
		}
		found = append(found, &a)
		for at := range packets[len(packets)/2].leaves(nil) {
			for _, isAfter := range []bool{false, true} {
				named := a
				named.numbering = numbering{at: at, isAfter: isAfter}
				if agree := count(packets, func(p *packet) bool {
					n, isNumber := named.base(p.node, 1)
					if base.at == "" || answers[p] == nil {
						return isNumber
					}
					want, _ := base.base(answers[p].node, 1)
					return isNumber && n == want
				}); 2*agree > len(packets) {
					found = append(found, &named)
				}
			}
		}
	}
	return found
}

// heardNumberings returns every way to pick a numbering for each site.
func (s *script) heardNumberings() []map[string]numbering {
	all := []map[string]numbering{{}}
	for site, edits := range groupBy(s.editsGoing(false), func(e *edit) string { return e.site }).all {
		choices := []numbering{{}}
		add := func(first *node, isAround bool, holder func(*edit) *node, skip *node) {
			for at, leaf := range first.leaves(skip) {
				if !slices.Contains(leaf.packet.tags, leaf.path) && every(edits, func(e *edit) bool { _, isNumber := holder(e).get(at).number(); return isNumber }) {
					choices = append(choices, numbering{at, false, isAround}, numbering{at, true, isAround})
				}
			}
		}
		add(edits[0].record, false, func(e *edit) *node { return e.record }, edits[0].list)
		if edits[0].isListed() {
			add(edits[0].packet().node, true, func(e *edit) *node { return e.packet().node }, edits[0].record.parent)
		}
		var more []map[string]numbering
		for _, picked := range all {
			for _, choice := range filter(choices, func(n numbering) bool { return s.neverFalls(n, edits) }) {
				next := maps.Clone(picked)
				next[site] = choice
				more = append(more, next)
			}
		}
		all = more[:min(len(more), maxOrders)]
	}
	return all
}

// neverFalls reports whether a number could be a revision: in one page it rises, but for an edit that comes twice.
func (s *script) neverFalls(n numbering, edits []*edit) bool {
	seen := map[[2]int]*edit{}
	for i, e := range edits {
		number, isNamed := n.base(e.record, 1)
		if n.isAround {
			number, isNamed = n.base(e.packet().node, 0)
		}
		key := [2]int{e.packet().page, number}
		if earlier := seen[key]; isNamed && earlier != nil && !n.isAround && !earlier.equals(e) {
			return false
		}
		if seen[key] = e; isNamed && i > 8 && len(seen) == 1 && e.packet() != edits[0].packet() {
			return false
		}
	}
	return true
}

// A follower keeps count for one page, as the engine will.
type follower struct {
	isLoaded bool
	// offset is added to the page's numbers, where a server starts again from 0.
	head, offset int
	pending      int
	has          map[int]bool
}

func (f *follower) take(base int) {
	for f.has[base] = true; f.has[f.head]; {
		f.head++
	}
}

// follow numbers the edits by an order, and reports whether the count mostly holds.
func (s *script) follow(o *order, sent int) bool {
	o.own, o.told, o.bases = map[int]int{}, map[int]int{}, make([]int, len(s.edits))
	o.heads, o.pending = make([]int, len(s.packets)), make([]int, len(s.packets))
	pages, newest, misses := map[int]*follower{}, 0, 0
	land := func(f *follower, base int) {
		if _, isTaken := o.own[base]; isTaken || base < o.bases[f.pending] {
			misses++
		}
		o.own[base], f.pending = f.pending, -1
	}
	for _, p := range s.packets {
		f := pages[p.page]
		if f == nil {
			f = &follower{isLoaded: s.texts == nil, pending: -1, has: map[int]bool{}}
			pages[p.page] = f
		}
		switch edits := s.in[p]; {
		case s.isLoad(p):
			n, isNamed := o.load.base(p.node, 0)
			if isNamed && n == 0 && newest > 0 && !f.isLoaded {
				f.offset, o.restarts = newest, true
			}
			if f.head, f.isLoaded = n+f.offset, true; !isNamed {
				f.head = newest
			} else if f.head == newest && f.offset == 0 && newest > 0 {
				o.score += 4
			}
		case !f.isLoaded:
			for _, i := range edits {
				o.bases[i] = -1
			}
		case p.isSent && edits != nil:
			base, isNamed := o.sent.base(p.node, 1)
			if base += f.offset; !isNamed {
				base = f.head
			} else if base == f.head {
				o.score += 2
			} else {
				misses++
			}
			f.pending, o.bases[edits[0]] = edits[0], base
		case edits != nil:
			for nth, i := range edits {
				e := s.edits[i]
				n := o.heard[e.site]
				base, isNamed := n.base(e.record, 1)
				if n.isAround {
					base, isNamed = n.base(p.node, len(edits))
					base += nth
				}
				if base += f.offset; !isNamed {
					base = f.head
				}
				if earlier, isTold := o.told[base]; isTold && !s.edits[earlier].equals(e) || base < 0 {
					misses++
				}
				isOwn := o.names.isOwn(e)
				if own, isTaken := o.own[base]; isTaken && !isOwn && s.edits[own].packet().page == p.page && !s.edits[own].equals(e) {
					misses++
				}
				if isOwn && f.pending >= 0 && !f.has[base] && base >= f.head {
					land(f, base)
				}
				o.told[base], o.bases[i] = i, base
				f.take(base)
			}
		case o.acks != nil && o.acks.packets[p]:
			base, isNamed := o.acks.base(p.node, 1)
			if base += f.offset; !isNamed {
				base = f.head
			}
			if f.pending >= 0 && base >= f.head {
				if told, isTold := o.told[base]; isTold && f.has[base] && s.edits[told].packet().page == p.page {
					misses++
				}
				land(f, base)
				f.take(base)
			} else if own, isTaken := o.own[base]; !isNamed || !isTaken || s.edits[own].packet().page != p.page {
				misses++
			}
		}
		o.heads[p.index], o.pending[p.index], newest = f.head, f.pending, max(newest, f.head)
		if misses > 2+sent/8 {
			return false
		}
	}
	o.score += o.trust() - 8*misses
	return 2*len(o.own) > sent
}

// numberings returns where the messages name their revisions.
func (o *order) numberings() []numbering {
	all := append(slices.Collect(maps.Values(o.heard)), o.sent, o.load)
	if o.acks != nil {
		all = append(all, o.acks.numbering)
	}
	return filter(all, func(n numbering) bool { return n.at != "" })
}

// trust settles between orders that count equally well. What is named is surer than what is counted, a name that
// all messages share than any other, and an edit that comes back than a word that follows it.
func (o *order) trust() (score int) {
	for _, n := range o.numberings() {
		if score += 2; n.at.name() != "" && n.at.tail() == o.load.at.tail() {
			score++
		}
	}
	if o.acks == nil {
		score++
	}
	return score
}
