package attack

import (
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
	// Model is the cipher that wrote the text, with its key.
	Model *cipher.Model
}

// Encrypt writes a text into an empty document.
func Encrypt(study cipher.Study, rule Rule, text []uint16) (*Ciphertext, error) {
	model, err := cipher.NewModel(study)
	if err != nil {
		return nil, err
	}
	pick := rule.picker(model, study.Seed)
	c := &Ciphertext{Cells: make([]int32, len(text)), Model: model}
	numbers := map[int]int32{}
	for i, u := range text {
		if cipher.IsStructure(u) {
			c.Cells[i] = Structure
			continue
		}
		picked, narrow := pick(u)
		symbol, seen := numbers[picked]
		if !narrow || !seen {
			symbol = int32(len(c.Uses))
			c.Uses, c.Wide = append(c.Uses, nil), append(c.Wide, !narrow)
		}
		if narrow {
			numbers[picked] = symbol
		}
		c.Cells[i] = symbol
		c.Uses[symbol] = append(c.Uses[symbol], int32(i))
	}
	return c, nil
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
