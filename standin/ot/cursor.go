package ot

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// ValidateCursor reports whether a command is an "mc" of Google's shape, or an "s" with such an "mc" or none.
func ValidateCursor(c Command) error {
	cursor := c.marshal()
	if c.Type() == "s" {
		if string(c.fields.get("ts")) == "null" {
			return nil
		}
		cursor = objectOrEmpty(c.fields.get("ts")).get("nmc")
	}
	var shape struct {
		Ty string
		Cl struct {
			Type *int `json:"loc_type"`
		}
		Csr, Asr [2]int
		Sr, Osr  [][2]int
	}
	if json.Unmarshal(cursor, &shape) != nil || shape.Ty != "mc" || shape.Cl.Type == nil {
		return fmt.Errorf("%w: a cursor needs a place with loc_type, and ranges of the form [start, end]", ErrInvalid)
	}
	return nil
}

// shiftCursor moves an "mc", or an "s" that holds one, across an insert or a delete.
func shiftCursor(fields object, other edit) object {
	if fields.text("ty") == "s" {
		tab := objectOrEmpty(fields.get("ts"))
		return fields.with("ts", tab.with("nmc", shiftCursor(objectOrEmpty(tab.get("nmc")), other).marshal()).marshal())
	}
	for _, name := range []string{"cl", "al"} {
		place := objectOrEmpty(fields.get(name))
		if position, err := strconv.Atoi(string(place.get("si"))); err == nil {
			fields = fields.with(name, place.withNumber("si", shiftGap(position, other)).marshal())
		}
	}
	for _, name := range []string{"csr", "asr"} {
		if fields.get(name) != nil {
			fields = fields.with(name, shiftPair(fields.get(name), other))
		}
	}
	for _, name := range []string{"sr", "osr"} {
		var kept []json.RawMessage
		ranges := elements(fields.get(name))
		for _, pair := range ranges {
			if pair = shiftPair(pair, other); string(pair) != "null" {
				kept = append(kept, pair)
			}
		}
		if ranges != nil {
			fields = fields.with(name, list(kept...))
		}
	}
	return fields
}

// shiftPair moves [start, end], and returns null if nothing of it is left.
func shiftPair(pair json.RawMessage, other edit) json.RawMessage {
	var ends []int32
	if json.Unmarshal(pair, &ends) != nil || len(ends) != 2 {
		return pair
	}
	start, end := shiftRange(int(ends[0]), int(ends[1]), other)
	if start > end {
		return []byte("null")
	}
	return fmt.Appendf(nil, "[%d,%d]", start, end)
}
