package attack

import (
	"fmt"

	"inkveil/cipher"
)

// Structure stands in Ciphertext.Cells for a unit that passes in clear.
const Structure = -1

// A Ciphertext is a text as the provider receives it.
type Ciphertext struct {
	// Cells holds a symbol for each unit of the text, or Structure. Symbols are
	// numbered in order of first use. A wide cell holds fresh randomness, so it
	// counts as a symbol that is used once.
	Cells []int32
	// Uses lists the places of each symbol.
	Uses [][]int32
	// Wide tells which symbols are wide cells.
	Wide []bool
	// Model is the cipher that wrote the text, with its key. Of a [Trial.Stored] it has only the blocks.
	Model *cipher.Model
}

// A cell is what a writer made of one unit.
type cell struct {
	symbol            int
	narrow, structure bool
}

// Encrypt writes a text into an empty document.
func Encrypt(study cipher.Study, rule Rule, text []uint16) (*Ciphertext, error) {
	return Trial{Study: study, Rule: rule, Text: text}.Encrypt()
}

// Encrypt returns the trial's text as the provider receives it.
func (t Trial) Encrypt() (*Ciphertext, error) {
	model, err := cipher.NewModel(t.Study)
	if err != nil {
		return nil, err
	}
	if t.Stored != nil {
		cells := cellsOf(t.Stored)
		if len(cells) != len(t.Text) {
			return nil, fmt.Errorf("the stored text has %d cells for %d characters", len(cells), len(t.Text))
		}
		return number(cells, model), nil
	}
	writers := []writer{t.Rule.writer(model, t.Study.Seed)}
	for len(writers) < t.Sharing.Writers {
		seed := t.Study.Seed + uint64(len(writers))<<32
		writers = append(writers, t.Rule.writer(model.Peer(seed), seed))
	}
	return number(t.Sharing.write(writers, t.Text), model), nil
}

func cellsOf(stored []uint16) (cells []cell) {
	for ; len(stored) > 0; stored = stored[cipher.CellLen(stored):] {
		symbol, narrow := cipher.SymbolIndex(stored[0])
		cells = append(cells, cell{symbol, narrow, cipher.IsStructure(stored[0])})
	}
	return cells
}

func number(cells []cell, model *cipher.Model) *Ciphertext {
	c := &Ciphertext{Cells: make([]int32, len(cells)), Model: model}
	numbers := map[int]int32{}
	for i, picked := range cells {
		if picked.structure {
			c.Cells[i] = Structure
			continue
		}
		symbol, seen := numbers[picked.symbol]
		if !picked.narrow || !seen {
			symbol = int32(len(c.Uses))
			c.Uses, c.Wide = append(c.Uses, nil), append(c.Wide, !picked.narrow)
		}
		if picked.narrow {
			numbers[picked.symbol] = symbol
		}
		c.Cells[i] = symbol
		c.Uses[symbol] = append(c.Uses[symbol], int32(i))
	}
	return c
}

// Repeated returns the share of cells whose symbol had been used before.
func (c *Ciphertext) Repeated() float64 {
	var repeats score
	for i, symbol := range c.Cells {
		if symbol != Structure {
			repeats.add(int(c.Uses[symbol][0]) < i)
		}
	}
	return repeats.share()
}

// Revealed returns the share of the later cells that someone who knows the first
// known characters can simply look up, because their symbols occur there.
func (c *Ciphertext) Revealed(known int) float64 {
	var revealed score
	for _, symbol := range c.Cells[known:] {
		if symbol != Structure {
			revealed.add(int(c.Uses[symbol][0]) < known)
		}
	}
	return revealed.share()
}

// WideShare returns the share of cells that are wide.
func (c *Ciphertext) WideShare() float64 {
	var wide score
	for _, symbol := range c.Cells {
		if symbol != Structure {
			wide.add(c.Wide[symbol])
		}
	}
	return wide.share()
}
