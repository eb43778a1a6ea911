package cipher

import (
	"math"
	"slices"
	"testing"
)

func repeatedCells(stored []uint16) int {
	cells := make([]uint64, 0, len(stored)/CellUnits)
	for cell := range slices.Chunk(stored, CellUnits) {
		v, _ := readCell(cell)
		cells = append(cells, v)
	}
	slices.Sort(cells)
	return len(cells) - len(slices.Compact(cells))
}

func TestOneWriterNeverRepeatsACell(t *testing.T) {
	stored := testKey(t, english(Sealed), 1).NewWriter(nil).Encrypt(nil, slices.Repeat([]uint16{'e'}, 1_000_000))
	if n := repeatedCells(stored); n != 0 {
		t.Errorf("%d cells repeat", n)
	}
}

func TestManyWritersSeldomRepeatACell(t *testing.T) {
	k, plain := testKey(t, english(Sealed), 1), slices.DeleteFunc(sample(t, "technical.txt"), IsStructure)[:10_000]
	var stored []uint16
	for run := range 100 {
		stored = testWriter(k, run).Encrypt(slices.Grow(stored, len(plain)*CellUnits), plain)
	}
	n := repeatedCells(stored)
	t.Logf("%d cells repeat in a million, from 100 writers", n)
	if n >= 10 {
		t.Fail()
	}
}

func TestWritersDrawTheirOwnRandomness(t *testing.T) {
	for _, s := range Schemes()[1:] {
		k, plain := testKey(t, english(s), 1), units("the same words, written twice")
		if slices.Equal(k.NewWriter(nil).Encrypt(nil, plain), k.NewWriter(nil).Encrypt(nil, plain)) {
			t.Errorf("%s: two writers agree", s)
		}
	}
}

func TestCellsOfOneCharacterLookUniform(t *testing.T) {
	const cells = 40_000
	stored := testWriter(testKey(t, english(Sealed), 1), 1).Encrypt(nil, slices.Repeat([]uint16{' '}, cells))
	var ones [cellBits]float64
	for cell := range slices.Chunk(stored, CellUnits) {
		v, _ := readCell(cell)
		for bit := range ones {
			ones[bit] += float64(v >> bit & 1)
		}
	}
	for bit, n := range ones {
		if math.Abs(n-cells/2) > 5*math.Sqrt(cells)/2 {
			t.Errorf("bit %d is set in %.0f of %d cells", bit, n, cells)
		}
	}
}

func TestWrongKeyAndDamageAreDetected(t *testing.T) {
	const cells = 100_000
	k, random := testKey(t, english(Sealed), 1), testRandom(1)
	stored := testWriter(k, 1).Encrypt(nil, slices.Repeat(units("words"), cells/5))
	changed := slices.Clone(stored)
	for cell := range slices.Chunk(changed, CellUnits) {
		if i := random.IntN(CellUnits); i == 0 {
			cell[0] = leadFirst + (cell[0]-leadFirst+1+uint16(random.IntN(4095)))%4096
		} else {
			index, _ := SymbolIndex(cell[i])
			cell[i] = symbolUnit(index ^ (1 + random.IntN(1<<trailBits-1)))
		}
	}
	// Deleting across a boundary can leave the front of one cell on the back of another.
	var spliced []uint16
	for i := range cells {
		cut, next := 1+random.IntN(3), (i+1)%cells
		spliced = append(append(spliced, stored[i*4:i*4+cut]...), stored[next*4+cut:next*4+4]...)
	}
	for name, c := range map[string]struct {
		key    *Key
		stored []uint16
	}{
		"wrong key":      {testKey(t, english(Sealed), 2), stored},
		"wrong scheme":   {testKey(t, Default, 1), stored},
		"changed symbol": {k, changed},
		"spliced cells":  {k, spliced},
	} {
		plain, tally := c.key.Decrypt(nil, c.stored)
		t.Logf("%s: %.2f%% detected", name, 100*float64(tally.Damaged)/cells)
		if len(plain) != cells || tally.Damaged < cells*99/100 || slices.ContainsFunc(plain, IsStructure) {
			t.Errorf("%s: %d units, %+v", name, len(plain), tally)
		}
	}
}

func TestLosingPartOfACellStaysLocal(t *testing.T) {
	const trials = 500
	for _, s := range Schemes() {
		k := testKey(t, english(s), 1)
		w := testWriter(k, 1)
		var strays int
		for range trials {
			stored := w.Encrypt(nil, units("ЖЖЖ"))
			for lost := 4; lost < 8; lost++ {
				got, tally := k.Decrypt(nil, slices.Delete(slices.Clone(stored), lost, lost+1))
				switch {
				case lost > 4 && (text(got) != "Ж\uFFFDЖ" || tally.Damaged != 1):
					t.Fatalf("%s: without a trail: %q, %+v", s, text(got), tally)
				case lost == 4 && (len(got) != 5 || got[0] != 'Ж' || got[4] != 'Ж'):
					t.Fatalf("%s: without its lead: %q", s, text(got))
				}
				strays += tally.Narrow
			}
		}
		// With no lead, the trails cannot be told from narrow cells.
		got, want := float64(strays)/trials, 3*float64(len(k.book.owner))/narrowSymbols
		t.Logf("%s: a cell without its lead reads as %.2f stray characters", s, got)
		if math.Abs(got-want) > 0.05 {
			t.Errorf("%s: %.2f stray characters, want %.2f", s, got, want)
		}
	}
}

// In narrow text, a cell that is short of trails takes its neighbours as trails.
func TestShortCellSwallowsAtMostThreeNarrowCells(t *testing.T) {
	k := testKey(t, english(Weighted), 1)
	stored := testWriter(k, 1).Encrypt(nil, units("aЖbcdef"))
	for lost, want := range map[int]string{1: "a\uFFFDcdef", 2: "a\uFFFDdef", 3: "a\uFFFDef"} {
		if got, _ := k.Decrypt(nil, slices.Delete(slices.Clone(stored), 2, 2+lost)); text(got) != want {
			t.Errorf("without %d trails: %q, want %q", lost, text(got), want)
		}
	}
}

// forgeCell enciphers any 57 bits, which no Writer would.
func forgeCell(k *Key, v uint64) []uint16 {
	var q cellQueue
	cell := make([]uint16, CellUnits)
	q.add(v, 0)
	q.encryptInto(cell, k)
	return cell
}

func TestNoCellDecodesToStructure(t *testing.T) {
	k := testKey(t, Default, 1)
	reserving := k.ReservingPrivateUse()
	for _, c := range []struct {
		key     *Key
		u, want uint16
	}{
		{k, 0, replacement}, {k, '\n', replacement}, {k, 0x1F, replacement}, {k, ' ', ' '},
		{k, 0xE000, 0xE000}, {reserving, 0xE000, replacement}, {reserving, 0xF8FF, replacement}, {reserving, 0xF900, 0xF900},
	} {
		got, tally := c.key.Decrypt(nil, forgeCell(k, packCell(c.u, 1)))
		if got[0] != c.want || (tally.Damaged == 1) != (c.want == replacement) {
			t.Errorf("a cell of U+%04X reads as U+%04X, %+v", c.u, got[0], tally)
		}
	}
	if got := reserving.NewWriter(nil).Encrypt(nil, []uint16{0xE907}); !slices.Equal(got, []uint16{0xE907}) {
		t.Errorf("reserved private use encrypts to %04X", got)
	}
}

func TestEncryptWide(t *testing.T) {
	k := testKey(t, Default, 1)
	w := k.NewWriter(nil)
	stored := w.EncryptWide(w.EncryptWide(nil, 'a'), '\n')
	if got, tally := k.Decrypt(nil, stored); text(got) != "a\n" || len(stored) != 5 || tally != (Tally{Wide: 1}) {
		t.Errorf("got %q from %d units, %+v", text(got), len(stored), tally)
	}
	if slices.Max(w.Counts()) != 0 {
		t.Error("a wide cell was counted")
	}
}

func TestALongTextDecryptsAsItWouldOnOneCore(t *testing.T) {
	k := testKey(t, Default, 1)
	stored := testWriter(k, 1).Encrypt(nil, slices.Repeat(sample(t, "technical.txt")[:10_000], 3))
	// Cutting units out of the middle damages the cells where the work is parted.
	for cut := range 2 * CellUnits {
		damaged := slices.Delete(slices.Clone(stored), len(stored)/2, len(stored)/2+cut)
		want, wantTally := k.decrypt(nil, damaged)
		if got, tally := k.Decrypt(damaged[:0], damaged); len(damaged) < sharedUnits || !slices.Equal(got, want) || tally != wantTally {
			t.Errorf("less %d of %d units: %+v, want %+v", cut, len(stored), tally, wantTally)
		}
	}
}
