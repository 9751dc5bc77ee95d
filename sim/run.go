package sim

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"
)

// Run works on the curve until it is done, the context ends or progress returns
// an error. It can be called again to go on. Threads is how many goroutines to
// use; 0 means one for each core. Progress, unless nil, is called after each
// chunk. It may read the curve, and holds up the run meanwhile.
func (c *Curve) Run(ctx context.Context, threads int, progress func() error) error {
	if threads < 0 {
		return fmt.Errorf("the number of threads, %d, is negative", threads)
	}
	if err := c.checkRevision(); err != nil && !c.Done() {
		return err
	}
	threads = min(cmp.Or(threads, runtime.GOMAXPROCS(0)), c.Experiment.mostThreads())
	c.clock = time.Time{} // a pause between runs is not the point's time
	c.advance()           // and chunks that were out then will not come back

	r := run{curve: c, progress: progress}
	r.changed.L = &r.lock
	var group sync.WaitGroup
	for range threads {
		group.Go(func() { r.work(ctx) })
	}
	group.Wait()
	if c.Done() {
		c.workers = nil
	}
	return r.err
}

// mostThreads keeps the workers' memory under about 4 GB. Threads far beyond
// the cores would gain nothing either.
func (e *Experiment) mostThreads() int {
	const budget, bytesPerPathBit = 1 << 32, 12
	each := bytesPerPathBit * e.length() * int64(max(e.Decoder.ListSize, 8))
	return int(min(max(budget/each, 1), int64(max(runtime.NumCPU(), 8))))
}

// A run is what the goroutines of Run share.
type run struct {
	lock     sync.Mutex
	changed  sync.Cond
	curve    *Curve
	progress func() error
	err      error
}

func (r *run) work(ctx context.Context) {
	r.lock.Lock()
	defer r.lock.Unlock()
	defer r.changed.Broadcast()
	for r.err == nil && !r.curve.Done() {
		if r.err = ctx.Err(); r.err != nil {
			return
		}
		chunk, ok := r.curve.Next()
		if !ok {
			r.changed.Wait()
			continue
		}
		outcome, err := r.simulate(chunk)
		if err == nil {
			err = r.curve.Add(outcome)
		}
		if err == nil && r.err == nil && r.progress != nil {
			err = r.progress()
		}
		r.err = cmp.Or(r.err, err)
		r.changed.Broadcast()
	}
}

// simulate runs a chunk on an idle worker or a new one, without the lock.
func (r *run) simulate(chunk Chunk) (outcome Outcome, err error) {
	c := r.curve
	var worker *Worker
	if last := len(c.workers) - 1; last >= 0 {
		worker, c.workers = c.workers[last], c.workers[:last]
	} else if worker, err = NewWorker(c.Experiment); err != nil {
		return outcome, err
	}
	r.lock.Unlock()
	outcome, err = worker.Run(chunk)
	r.lock.Lock()
	c.workers = append(c.workers, worker)
	return outcome, err
}
