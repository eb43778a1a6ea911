package keystore

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	service = "inkveil"
	// defaultWait bounds each wait whose context has no deadline. It leaves time
	// to type a password into the keychain's own prompt.
	defaultWait = 20 * time.Second
	// abandonAfter is when a call that never came back is cut off, so that a
	// long-lived host can use the keychain again.
	abandonAfter = 2 * time.Minute
	// glanceWait is how long a keychain that does not answer can hold up what does not need it.
	glanceWait = 2 * time.Second
)

// keychainTurn admits one call that may prompt at a time, so that ten tabs make one prompt.
var keychainTurn = make(chan struct{}, 1)

var errNoAnswer = fmt.Errorf("%w: the keychain did not answer in time; unlock it, or answer its prompt, and try again", ErrLocked)

// callKeychain gives a deadline to a call that cannot be cancelled. A call that
// is left behind keeps its turn until it ends.
func callKeychain[T any](ctx context.Context, call func() (T, error)) (T, error) {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	var value, nothing T
	if ctx.Err() != nil {
		return nothing, errNoAnswer
	}
	select {
	case keychainTurn <- struct{}{}:
	case <-ctx.Done():
		return nothing, errNoAnswer
	}
	done := make(chan error, 1)
	go func() {
		watchdog := time.AfterFunc(abandonAfter, hangUp)
		var err error
		value, err = withoutPanic(call)
		watchdog.Stop()
		<-keychainTurn
		done <- explain(err)
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return nothing, errNoAnswer
	}
}

// withoutPanic keeps a library's panic, on a goroutine of its own, from ending the host.
func withoutPanic[T any](call func() (T, error)) (value T, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the connection to it broke")
		}
	}()
	return call()
}

func refusal(err error) error {
	return fmt.Errorf("%w: the keychain refused (%w); unlock it and try again", ErrLocked, err)
}

type noPromptsKey struct{}

// withoutPrompts makes a searchable vault fail with ErrLocked where it would ask the user.
func withoutPrompts(ctx context.Context) context.Context {
	return context.WithValue(ctx, noPromptsKey{}, true)
}

func mayPrompt(ctx context.Context) bool { return ctx.Value(noPromptsKey{}) == nil }

// glance is for a look at the keychain that the caller can do without. It leaves time to answer.
func glance(ctx context.Context) (context.Context, context.CancelFunc) {
	wait := glanceWait
	if deadline, ok := ctx.Deadline(); ok {
		wait = min(wait, time.Until(deadline)*2/3)
	}
	return context.WithTimeout(withoutPrompts(ctx), wait)
}

func withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if _, ok := ctx.Deadline(); ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, defaultWait)
}
