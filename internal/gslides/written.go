package gslides

import (
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

func (model) Inserted(commands *rawjson.Value) (units []uint16) {
	for _, s := range flatten(commands) {
		units = append(units, rawjson.ToUnits(s.inserted())...)
	}
	return units
}

func (m model) Written(commands *rawjson.Value) []uint16 {
	units := m.Inserted(commands)
	for _, s := range flatten(commands) {
		if s.mayHideEdit() {
			units = append(units, rawjson.ToUnits(strings.Join(screen.Strings(s.Value), "\n"))...)
		}
	}
	return units
}

// Typed has a line break wherever the insertions jump, and around alt text, word art and links.
func (model) Typed(commands *rawjson.Value) string {
	type caret struct {
		text     string
		position int
	}
	var typed strings.Builder
	var next caret
	add := func(text string, from caret) {
		if text == "" {
			return
		}
		if typed.Len() > 0 && from != next {
			typed.WriteByte('\n')
		}
		typed.WriteString(text)
		next = caret{from.text, from.position + rawjson.CountUnits(text)}
	}
	for _, s := range flatten(commands) {
		if s.text() != nil {
			position, _ := s.At(3).Int()
			add(s.inserted(), caret{s.address(), position})
		}
		s.eachString(func(f field, v *rawjson.Value) {
			if f.isTyped {
				add(v.Text(), caret{})
			}
		})
	}
	return typed.String()
}
