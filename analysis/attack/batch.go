package attack

import (
	"context"
	"runtime"
	"slices"
	"sync"
)

// maxWorkers bounds memory: a trial holds about 400 bytes for each character.
const maxWorkers = 4

// RunAll runs trials side by side, and returns their results in the same order.
// If progress is set, it is called at the start and after each trial, one call at a time.
func (a *Attacker) RunAll(ctx context.Context, trials []Trial, progress func(done, total int)) ([]Result, error) {
	if progress == nil {
		progress = func(int, int) {}
	}
	progress(0, len(trials))
	// The longest go first, so that no worker is left alone with one at the end.
	order := make([]int, len(trials))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return len(trials[j].Text) - len(trials[i].Text) })
	queue := make(chan int, len(order))
	for _, i := range order {
		queue <- i
	}
	close(queue)

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	results := make([]Result, len(trials))
	var workers sync.WaitGroup
	var mu sync.Mutex
	done := 0
	for range min(runtime.GOMAXPROCS(0), maxWorkers) {
		workers.Go(func() {
			for i := range queue {
				var err error
				if results[i], err = a.Run(ctx, trials[i]); err != nil {
					stop(err)
					return
				}
				mu.Lock()
				done++
				progress(done, len(trials))
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	return results, nil
}
