//go:build unix

package installer

import "syscall"

const mayRun, mayWrite = 1, 2 // X_OK and W_OK

func writable(dir string) bool { return syscall.Access(dir, mayWrite|mayRun) == nil }

func runnable(path string) bool { return syscall.Access(path, mayRun) == nil }
