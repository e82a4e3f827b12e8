package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// race runs the contestants in turn, rounds times after one to warm up, and
// returns the median time of each, in seconds. Taking turns gives a slow
// moment of the machine to all alike.
func race(rounds int, contestants ...func()) []float64 {
	times := make([][]float64, len(contestants))
	for range rounds + 1 {
		for i, run := range contestants {
			start := time.Now()
			run()
			times[i] = append(times[i], time.Since(start).Seconds())
		}
	}
	medians := make([]float64, len(contestants))
	for i, t := range times {
		medians[i] = slices.Sorted(slices.Values(t[1:]))[rounds/2]
	}
	return medians
}

// raceFiles races on each file, and returns each contestant's geometric mean in MB/s.
func (l *lab) raceFiles(contestants func(data []byte) []func()) []float64 {
	var speeds []float64
	for _, data := range l.files {
		for i, seconds := range race(51, contestants(data)...) {
			if i == len(speeds) {
				speeds = append(speeds, 1)
			}
			speeds[i] *= math.Pow(speed(len(data), seconds), 1/float64(len(l.files)))
		}
	}
	return speeds
}

func speed(bytes int, seconds float64) float64 { return float64(bytes) / 1e6 / seconds }

func speedRow(work, peer string, ours, theirs float64) row {
	return row{work, peer, fmt.Sprintf("%.0f MB/s", ours), fmt.Sprintf("%.0f MB/s", theirs), ours / theirs}
}

// costRow is a row in which less is better.
func costRow(work, peer, format string, ours, theirs float64) row {
	return row{work, peer, fmt.Sprintf(format, ours), fmt.Sprintf(format, theirs), theirs / ours}
}
