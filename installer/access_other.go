//go:build !unix

package installer

// Windows has no such bits; only trying tells.

func writable(string) bool { return true }

func runnable(string) bool { return true }
