//go:build race

package run

// RaceDetector reports whether the program was built with the race detector.
const RaceDetector = true
