package cipher

import (
	"encoding/binary"
	"math/bits"
	"time"
)

// A server that checks a date takes no token in its place. So a date is
// enciphered, with a nonce, into another valid date that no editor would write.

// An Instant is a time since 1970, or a duration, as Protocol Buffers count them.
type Instant struct{ Seconds, Nanos int64 }

// Under FF1 an instant is a high and a low half, of 33 and 34 bits. Together
// they hold 39 bits of seconds since the year 1, 10 of milliseconds and 18 of
// nonce. A finer instant has the first two bits set, which no such seconds
// have, then 33 bits of seconds since 1970, 30 of nanoseconds and 2 of nonce.
const (
	instantBits = 67
	lowBits     = instantBits - instantBits/2

	firstSecond = -62_135_596_800
	lastSecond  = 253_402_300_799

	instantNonceBits = 18
	secondsShift     = instantNonceBits + 10
	fineNonceBits    = 2
	fineSecondsShift = fineNonceBits + 30
	fineSecondsBits  = 33
	fineMark         = 3 << fineSecondsBits

	// A hidden instant is no whole number of microseconds, and that leaves so many in a second.
	hiddenPerSecond = 999_000_000
)

// HideInstant returns an instant between 1970 and 6651 that stands for one in
// the years 1 to 9999. It keeps nanoseconds from 1970 to 2242, and otherwise
// milliseconds. Context is as for [Key.SealIn].
func (k *Key) HideInstant(context string, t Instant) (Instant, bool) {
	if t.Seconds < firstSecond || t.Seconds > lastSecond || t.Nanos < 0 || t.Nanos >= 1e9 {
		return Instant{}, false
	}
	nonce := k.dateNonce(context, t)
	seconds, shift := uint64(t.Seconds-firstSecond), secondsShift
	rest := uint64(t.Nanos/1e6)<<instantNonceBits | lowest(nonce, instantNonceBits)
	if t.Nanos%1e6 != 0 && t.Seconds>>fineSecondsBits == 0 {
		seconds, shift = fineMark|uint64(t.Seconds), fineSecondsShift
		rest = uint64(t.Nanos)<<fineNonceBits | lowest(nonce, fineNonceBits)
	}
	c := crypt(k.instants.encrypt, halves{seconds >> (lowBits - shift), lowest(seconds<<shift|rest, lowBits)})
	quotient, n := bits.Div64(c.a>>(64-lowBits), c.a<<lowBits|c.b, hiddenPerSecond)
	return Instant{int64(quotient), int64(n/999*1000 + n%999 + 1)}, true
}

// ShowInstant reverses HideInstant. Any other instant comes back as it is, with false.
func (k *Key) ShowInstant(t Instant) (Instant, bool) {
	if t.Seconds < 0 || t.Nanos < 0 || t.Nanos >= 1e9 || t.Nanos%1000 == 0 {
		return t, false
	}
	high, low := bits.Mul64(uint64(t.Seconds), hiddenPerSecond)
	low, carry := bits.Add64(low, uint64(t.Nanos/1000*999+t.Nanos%1000-1), 0)
	if high += carry; high>>(instantBits-64) != 0 {
		return t, false
	}
	m := crypt(k.instants.decrypt, halves{high<<(64-lowBits) | low>>lowBits, lowest(low, lowBits)})
	split := func(shift int) (seconds, rest int64) {
		return int64(m.a<<(lowBits-shift) | m.b>>shift), int64(lowest(m.b, shift))
	}
	seconds, rest := split(fineSecondsShift)
	shown := Instant{seconds &^ fineMark, rest >> fineNonceBits}
	if seconds&fineMark != fineMark {
		seconds, rest = split(secondsShift)
		shown = Instant{seconds + firstSecond, rest >> instantNonceBits * 1e6}
	}
	// Under a wrong key the editor must still get an instant that it accepts.
	if shown.Seconds > lastSecond || shown.Nanos >= 1e9 {
		return t, false
	}
	return shown, true
}

// Under FF1 a day is 17 bits of days since 1900, and 4 of nonce. Hidden days count from the year 3000.
const (
	dayBits      = 21
	dayNonceBits = 4
	dayLowBits   = dayBits - dayBits/2

	secondsPerDay  = 24 * 60 * 60
	firstDay       = -25_567
	firstHiddenDay = 376_200
)

// HideDay returns a day between the years 3000 and 8741 that stands for one from
// 1900 to 2257. Both are midnights in UTC. Context is as for [Key.SealIn].
func (k *Key) HideDay(context string, day time.Time) (time.Time, bool) {
	n := day.Unix()/secondsPerDay - firstDay
	if n>>(dayBits-dayNonceBits) != 0 {
		return time.Time{}, false
	}
	nonce := lowest(k.dateNonce(context, Instant{Seconds: day.Unix()}), dayNonceBits)
	return dayAt(firstHiddenDay + cryptDay(k.days.encrypt, n<<dayNonceBits|int64(nonce))), true
}

// ShowDay reverses HideDay. Any other day comes back as it is, with false.
func (k *Key) ShowDay(day time.Time) (time.Time, bool) {
	n := day.Unix()/secondsPerDay - firstHiddenDay
	if n>>dayBits != 0 {
		return day, false
	}
	return dayAt(firstDay + cryptDay(k.days.decrypt, n)>>dayNonceBits), true
}

func dayAt(n int64) time.Time { return time.Unix(n*secondsPerDay, 0).UTC() }

func cryptDay(direction func(*ff1Batch), n int64) int64 {
	h := crypt(direction, halves{uint64(n) >> dayLowBits, lowest(uint64(n), dayLowBits)})
	return int64(h.a<<dayLowBits | h.b)
}

// crypt takes one message through FF1.
func crypt(direction func(*ff1Batch), h halves) halves {
	batch := ff1Batch{n: 1}
	batch.messages[0] = h
	direction(&batch)
	return batch.messages[0]
}

func (k *Key) dateNonce(context string, t Instant) uint64 {
	plain, _ := binary.Append(nil, binary.BigEndian, t)
	return binary.BigEndian.Uint64(k.nonce(context, []byte("date"), plain))
}

func lowest(v uint64, n int) uint64 { return v & (1<<n - 1) }
