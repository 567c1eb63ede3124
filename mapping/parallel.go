package mapping

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel does tasks 0 to n-1, one on each processor at a time. It returns
// the error of the first in order that fails, not of the quickest.
func inParallel(n int, task func(i int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
				if errs[i] = task(i); errs[i] != nil {
					next.Store(int64(n))
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
