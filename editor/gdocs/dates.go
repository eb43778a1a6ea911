package gdocs

import (
	"strconv"
	"strings"
	"time"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A time is {"tv": {"tv_s": seconds, "tv_n": nanoseconds}}, and a duration the same with dv.

func isDateNumber(key string) bool {
	return strings.HasPrefix(key, "tv_") || strings.HasPrefix(key, "dv_")
}

func readInstant(wrapper string, v *rawjson.Value) (t cipher.Instant, ok bool) {
	seconds, err := strconv.ParseFloat(v.Get(wrapper+"_s").String(), 64)
	nanos, _ := v.Get(wrapper + "_n").Int()
	return cipher.Instant{Seconds: int64(seconds), Nanos: int64(nanos)}, err == nil
}

func spellInstant(wrapper string, t cipher.Instant) *rawjson.Value {
	seconds, _ := rawjson.Parse(strconv.FormatInt(t.Seconds, 10))
	return rawjson.NewObject().Set(wrapper+"_s", seconds).Set(wrapper+"_n", rawjson.NewInt(int(t.Nanos)))
}

func hideInstant(wrapper string) screen.Rule {
	return func(s *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
		t, ok := readInstant(wrapper, v)
		if ok {
			t, ok = s.Key().HideInstant(s.NextContext(), t)
		}
		if ok {
			*v = *spellInstant(wrapper, t)
		}
		return ok
	}
}

func showInstant(key *cipher.Key, wrapper string, v *rawjson.Value) {
	if t, ok := readInstant(wrapper, v); ok {
		if t, hidden := key.ShowInstant(t); hidden {
			*v = *spellInstant(wrapper, t)
		}
	}
}

// A task's due date is [year, month, day].

func readDay(v *rawjson.Value) (time.Time, bool) {
	year, _ := v.At(0).Int()
	month, _ := v.At(1).Int()
	number, _ := v.At(2).Int()
	day := time.Date(year, time.Month(month), number, 0, 0, 0, 0, time.UTC)
	return day, day.Day() == number && int(day.Month()) == month
}

func spellDay(day time.Time) *rawjson.Value {
	return rawjson.NewArray(rawjson.NewInt(day.Year()), rawjson.NewInt(int(day.Month())), rawjson.NewInt(day.Day()))
}

func hideDay(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	day, ok := readDay(v)
	if ok {
		day, ok = s.Key().HideDay(s.NextContext(), day)
	}
	if !ok {
		s.LeaveOut(name, nil)
		s.Missed()
		return false
	}
	*v = *spellDay(day)
	return true
}

func showDay(key *cipher.Key, v *rawjson.Value) {
	if day, ok := readDay(v); ok {
		if day, hidden := key.ShowDay(day); hidden {
			*v = *spellDay(day)
		}
	}
}
