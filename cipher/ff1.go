package cipher

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
)

const ff1Rounds = 10

// An ff1 is the FF1 mode of NIST SP 800-38G for one key, tweak, radix and
// length. Messages are held as the numbers that their two halves spell, each of
// which must be under 2^56. That covers wide cells and NIST's samples alike.
type ff1 struct {
	block   cipher.Block
	modulus [2]uint64 // radix^u for even rounds, radix^v for odd ones
	longSum bool      // the standard's d is 12 bytes, not 8

	// The round function is a CBC-MAC of P || Q, and only the last bytes of Q
	// depend on the message. This is the last input to AES for each round, as
	// two words, with those bytes left at zero.
	input [ff1Rounds][2]uint64
}

// halves are the standard's NUM(A) and NUM(B).
type halves struct{ a, b uint64 }

// An ff1Batch takes several messages through each round together. Their AES
// calls do not wait for one another, so the processor overlaps them.
type ff1Batch struct {
	n        int
	messages [32]halves
	blocks   [32][aes.BlockSize]byte
}

func (batch *ff1Batch) full() bool { return batch.n == len(batch.messages) }

func newFF1(key, tweak []byte, radix uint64, n int) *ff1 {
	u := n / 2
	f := &ff1{block: newAES(key), modulus: [2]uint64{power(radix, u), power(radix, n-u)}}
	b := (bits.Len64(f.modulus[1]-1) + 7) / 8
	f.longSum = b > 4

	pq := []byte{1, 2, 1, byte(radix >> 16), byte(radix >> 8), byte(radix), ff1Rounds, byte(u)}
	pq = binary.BigEndian.AppendUint32(pq, uint32(n))
	pq = binary.BigEndian.AppendUint32(pq, uint32(len(tweak)))
	pq = append(pq, tweak...)
	padding := -(len(tweak) + b + 1) & (aes.BlockSize - 1)
	pq = append(pq, make([]byte, padding+1+b)...)

	mac := make([]byte, aes.BlockSize)
	for ; len(pq) > aes.BlockSize; pq = pq[aes.BlockSize:] {
		subtle.XORBytes(mac, mac, pq)
		f.block.Encrypt(mac, mac)
	}
	subtle.XORBytes(mac, mac, pq)
	for i := range f.input {
		f.input[i] = [2]uint64{binary.BigEndian.Uint64(mac), binary.BigEndian.Uint64(mac[8:]) ^ uint64(i)<<(8*b)}
	}
	return f
}

func power(base uint64, exponent int) uint64 {
	result := uint64(1)
	for range exponent {
		result *= base
	}
	return result
}

func (f *ff1) encrypt(batch *ff1Batch) {
	messages := batch.messages[:batch.n]
	for round := range ff1Rounds {
		for i, m := range messages {
			f.load(&batch.blocks[i], round, m.b)
		}
		f.encipher(batch)
		modulus := f.modulus[round%2]
		for i, m := range messages {
			messages[i] = halves{m.b, wrap(m.a+f.reduce(&batch.blocks[i], modulus), modulus)}
		}
	}
}

func (f *ff1) decrypt(batch *ff1Batch) {
	messages := batch.messages[:batch.n]
	for round := ff1Rounds - 1; round >= 0; round-- {
		for i, m := range messages {
			f.load(&batch.blocks[i], round, m.a)
		}
		f.encipher(batch)
		modulus := f.modulus[round%2]
		for i, m := range messages {
			messages[i] = halves{wrap(m.b+modulus-f.reduce(&batch.blocks[i], modulus), modulus), m.a}
		}
	}
}

func (f *ff1) load(block *[aes.BlockSize]byte, round int, half uint64) {
	binary.BigEndian.PutUint64(block[:], f.input[round][0])
	binary.BigEndian.PutUint64(block[8:], f.input[round][1]^half)
}

func (f *ff1) encipher(batch *ff1Batch) {
	for i := range batch.n {
		f.block.Encrypt(batch.blocks[i][:], batch.blocks[i][:])
	}
}

// reduce returns the standard's y, the first d bytes of the MAC, mod modulus.
func (f *ff1) reduce(mac *[aes.BlockSize]byte, modulus uint64) uint64 {
	y := binary.BigEndian.Uint64(mac[:])
	if f.longSum {
		return bits.Rem64(y>>32, y<<32|uint64(binary.BigEndian.Uint32(mac[8:])), modulus)
	}
	if modulus&(modulus-1) == 0 {
		return y & (modulus - 1)
	}
	return y % modulus
}

// wrap reduces a sum that is under twice the modulus, without a branch.
func wrap(sum, modulus uint64) uint64 {
	difference, borrow := bits.Sub64(sum, modulus, 0)
	return difference + modulus&-borrow
}
