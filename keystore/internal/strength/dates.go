package strength

import (
	"strconv"
	"strings"

	"github.com/trustelem/zxcvbn/match"
)

const (
	separators = ` /\_.-`
	// Dates run from 1191 to 11/11/1991.
	shortestDate, longestDate = 4, 10
)

// findDates finds years, and days with their month and year. The scoring picks the likeliest reading.
func (p *phrase) findDates() {
	for start := range len(p.text) {
		for end := start + shortestDate; end <= min(start+longestDate, len(p.text)); end++ {
			written := p.text[start:end]
			if year := number(written); len(written) == 4 && 1900 <= year && year <= 2050 {
				p.add(start, end, match.Match{Pattern: "regex", RegexName: "recent_year"})
			}
			separator := ""
			if i := strings.IndexAny(written, separators); i >= 0 {
				separator = written[i : i+1]
			}
			for _, parts := range threeParts(written, separator) {
				for _, year := range [...]int{yearOf(parts[0], parts[1], parts[2]), yearOf(parts[2], parts[0], parts[1])} {
					if year != 0 {
						p.add(start, end, match.Match{Pattern: "date", Year: year, Separator: separator})
					}
				}
			}
		}
	}
}

// threeParts returns the ways to cut a text in three, at the separator if there is one.
func threeParts(text, separator string) (ways [][3]string) {
	if separator != "" {
		if parts := strings.Split(text, separator); len(parts) == 3 {
			ways = append(ways, [3]string(parts))
		}
		return ways
	}
	for i := 1; i < len(text); i++ {
		for j := i + 1; j <= i+2 && j < len(text); j++ {
			ways = append(ways, [3]string{text[:i], text[i:j], text[j:]})
		}
	}
	return ways
}

// yearOf returns the year in full if the other two are a day and a month in either order, and otherwise 0.
func yearOf(year, one, other string) int {
	y, a, b := number(year), number(one), number(other)
	switch {
	case len(one) > 2 || len(other) > 2 || min(a, b) < 1 || min(a, b) > 12 || max(a, b) > 31 || y < 0:
		return 0
	case len(year) == 2 && y > 50:
		return 1900 + y
	case len(year) == 2:
		return 2000 + y
	case len(year) == 4 && 1000 <= y && y <= 2050:
		return y
	}
	return 0
}

// number returns -1 for anything but digits.
func number(digits string) int {
	n, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return -1
	}
	return int(n)
}
