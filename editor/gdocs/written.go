package gdocs

import (
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

func (*model) Inserted(commands *rawjson.Value) []uint16 { return insertedUnits(flatten(commands)) }

func insertedUnits(steps []step) (units []uint16) {
	for _, s := range steps {
		if s.role == inserts {
			units = append(units, s.Get("s").Units()...)
		}
	}
	return units
}

func (*model) Written(commands *rawjson.Value) []uint16 {
	steps := flatten(commands)
	units := insertedUnits(steps)
	for _, s := range steps {
		if s.mayHideEdit() {
			units = append(units, rawjson.ToUnits(strings.Join(screen.Strings(s.Value), "\n"))...)
		}
	}
	return units
}

// Typed has a line break wherever the insertions jump.
func (*model) Typed(commands *rawjson.Value) string {
	var text strings.Builder
	next := 0
	for _, s := range flatten(commands) {
		inserted := s.Get("s").Text()
		if inserted == "" {
			continue
		}
		position, _ := s.Get("ibi").Int()
		if text.Len() > 0 && position != next {
			text.WriteByte('\n')
		}
		next = position + rawjson.CountUnits(inserted)
		text.WriteString(inserted)
	}
	return text.String()
}
