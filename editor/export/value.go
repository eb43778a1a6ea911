package export

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"inkveil/internal/sheetvalue"
)

// spellValue writes a value in the form that most programs read, whatever its cell's format.
func spellValue(v sheetvalue.Value) string {
	switch v.Kind {
	case sheetvalue.Text:
		return v.Text
	case sheetvalue.Boolean:
		return strings.ToUpper(strconv.FormatBool(v.Bool))
	case sheetvalue.Number:
		return spellNumber(v.Number)
	}
	return spellDays(v.Kind, v.Number)
}

// spellNumber uses the fewest digits that give the same number back.
func spellNumber(n float64) string {
	switch size := math.Abs(n); {
	case size == 0:
		return "0"
	case size < 1e-9 || size >= 1e21:
		return strconv.FormatFloat(n, 'E', -1, 64)
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

const (
	msPerDay = 24 * 60 * 60 * 1000
	// Days count from 30 December 1899. These are the years 1 and 10000.
	firstDay, endDay = -693_593, 2_958_466
)

// spellDays writes ISO 8601, to the millisecond. A time of a day or more is a duration.
func spellDays(kind sheetvalue.Kind, days float64) string {
	rounded := math.Round(days * msPerDay)
	if rounded < firstDay*msPerDay || rounded >= endDay*msPerDay {
		return spellNumber(days)
	}
	ms := int64(rounded)
	if kind == sheetvalue.Time {
		sign := ""
		if ms < 0 {
			sign, ms = "-", -ms
		}
		return fmt.Sprintf("%s%02d:%s", sign, ms/time.Hour.Milliseconds(), time.UnixMilli(ms).UTC().Format("04:05.999"))
	}
	at := time.UnixMilli(time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC).UnixMilli() + ms).UTC()
	if kind == sheetvalue.Date && ms%msPerDay == 0 {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime + ".999")
}
