package stats

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"
)

// A Timing sums up the wall-clock times of repeated work. It is zero if the
// work was not timed.
type Timing struct {
	Median    time.Duration
	Low, High time.Duration // the quartiles: half of the repeats lie between them
	Repeats   int
}

// Spread returns the distance between the quartiles as a percentage of the
// median, or NaN if there are too few repeats to tell.
func (t Timing) Spread() float64 {
	if t.Repeats < 2 || t.Median == 0 {
		return math.NaN()
	}
	return 100 * float64(t.High-t.Low) / float64(t.Median)
}

// String returns the median with half the spread, such as "3.14 ms ±2%".
func (t Timing) String() string {
	if t.Repeats == 0 {
		return "untimed"
	}
	ms := t.Median.Seconds() * 1000
	text := fmt.Sprintf("%.*f ms", max(decimalsFor(max(ms, 1e-6))-1, 0), ms)
	if spread := t.Spread(); !math.IsNaN(spread) {
		text += fmt.Sprintf(" ±%.0f%%", spread/2)
	}
	return text
}

func summarise(times []time.Duration) Timing {
	slices.Sort(times)
	quartile := func(q int) time.Duration {
		i, part := q*(len(times)-1)/4, q*(len(times)-1)%4
		if part == 0 {
			return times[i]
		}
		return times[i] + (times[i+1]-times[i])*time.Duration(part)/4
	}
	return Timing{Median: quartile(2), Low: quartile(1), High: quartile(3), Repeats: len(times)}
}

// Unless told how often, repeat goes on from fewRepeats to manyRepeats until
// the work has taken enoughTime.
const (
	fewRepeats  = 3
	manyRepeats = 25
	enoughTime  = 10 * time.Millisecond
)

// repeat times work, as often as asked or, for 0, as often as it needs.
func repeat(ctx context.Context, repeats int, work func() error) (Timing, error) {
	var times []time.Duration
	var total time.Duration // at the pace of the fastest, so that one stall does not end the repeats
	for len(times) < repeats || repeats == 0 && (len(times) < fewRepeats || len(times) < manyRepeats && total < enoughTime) {
		if err := ctx.Err(); err != nil {
			return Timing{}, err
		}
		start := time.Now()
		if err := work(); err != nil {
			return Timing{}, err
		}
		took := time.Since(start)
		times = append(times, took)
		if len(times) <= manyRepeats {
			total = slices.Min(times) * time.Duration(len(times))
		}
	}
	return summarise(times), nil
}

// cores keeps this package's work apart: what is timed holds all of it, and
// anything else one share.
var cores = semaphore.NewWeighted(allCores)

const allCores, oneShare = 1 << 20, 1

// holding does work with shares of the cores. Work must not call holding.
func holding(ctx context.Context, shares int64, work func() error) error {
	err := cores.Acquire(ctx, shares)
	if err == nil {
		defer cores.Release(shares)
		err = work()
	}
	if err != nil && ctx.Err() != nil {
		return stopped(ctx.Err())
	}
	return err
}
