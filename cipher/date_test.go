package cipher

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func TestInstantsAreHiddenAsValidOnes(t *testing.T) {
	k, other := testKey(t, Default, 1), testKey(t, Default, 2)
	random := rand.New(rand.NewPCG(1, 2))
	instants := []Instant{{firstSecond, 0}, {lastSecond, 999e6}, {0, 0}, {0, 1}, {1<<fineSecondsBits - 1, 1e9 - 1}}
	for range 5000 {
		instants = append(instants,
			Instant{firstSecond + random.Int64N(lastSecond-firstSecond), random.Int64N(1000) * 1e6},
			Instant{random.Int64N(1 << fineSecondsBits), random.Int64N(1e9)})
	}
	for i, plain := range instants {
		hidden, ok := k.HideInstant(fmt.Sprint(i), plain)
		if !ok || hidden.Seconds < 0 || hidden.Seconds > lastSecond || hidden.Nanos >= 1e9 || hidden.Seconds == plain.Seconds {
			t.Fatalf("%v is hidden as %v, %v", plain, hidden, ok)
		}
		if got, ok := k.ShowInstant(hidden); !ok || got != plain {
			t.Fatalf("%v comes back as %v, %v", plain, got, ok)
		}
		if got, _ := other.ShowInstant(hidden); got == plain || got.Seconds < firstSecond || got.Seconds > lastSecond || got.Nanos >= 1e9 {
			t.Fatalf("another key shows %v as %v", plain, got)
		}
	}
}

func TestOneInstantSeldomLooksTheSameTwice(t *testing.T) {
	k, seen := testKey(t, Default, 1), map[Instant]bool{}
	for i := range 100 {
		hidden, _ := k.HideInstant(fmt.Sprint(i), Instant{1772582400, 0})
		seen[hidden] = true
	}
	if len(seen) < 99 {
		t.Errorf("%d different ones of 100", len(seen))
	}
}

func TestDatesInClearStayAsTheyAre(t *testing.T) {
	k := testKey(t, Default, 1)
	for _, plain := range []Instant{{1772582400, 0}, {1772582400, 123456000}, {-5, 1}, {lastSecond, 1}} {
		if got, ok := k.ShowInstant(plain); ok || got != plain {
			t.Errorf("%v shows as %v", plain, got)
		}
	}
	day := time.Date(2999, 12, 31, 0, 0, 0, 0, time.UTC)
	if got, ok := k.ShowDay(day); ok || !got.Equal(day) {
		t.Errorf("%v shows as %v", day, got)
	}
}

func TestDatesOutOfRangeAreNotHidden(t *testing.T) {
	k := testKey(t, Default, 1)
	for _, plain := range []Instant{{firstSecond - 1, 0}, {lastSecond + 1, 0}, {0, -1}, {0, 1e9}} {
		if _, ok := k.HideInstant("", plain); ok {
			t.Errorf("%v was hidden", plain)
		}
	}
	for _, year := range []int{1899, 2259} {
		if _, ok := k.HideDay("", time.Date(year, 12, 31, 0, 0, 0, 0, time.UTC)); ok {
			t.Errorf("%d was hidden", year)
		}
	}
}

func TestDaysAreHiddenAsValidOnes(t *testing.T) {
	k := testKey(t, Default, 1)
	for day := time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() <= 2257; day = day.AddDate(0, 0, 13) {
		hidden, ok := k.HideDay(day.String(), day)
		if got, shown := k.ShowDay(hidden); !ok || !shown || !got.Equal(day) || hidden.Year() < 3000 || hidden.Year() > 8741 {
			t.Fatalf("%v is hidden as %v, and comes back as %v", day, hidden, got)
		}
	}
}
