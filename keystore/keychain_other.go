//go:build !(linux || netbsd || openbsd)

package keystore

// keychainMissing is false: macOS and Windows always have a keychain.
func keychainMissing() bool { return false }

// hangUp has no connection to close: these systems end a call when its prompt closes.
func hangUp() {}
