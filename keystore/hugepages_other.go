//go:build !linux

package keystore

func preferHugePages(int) {}
