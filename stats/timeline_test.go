package stats

import (
	"slices"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
)

func checkPoints(t *testing.T, points []Point, size int64) {
	t.Helper()
	if len(points) == 0 || len(points) > 1000 || points[0].Codes != 1 || points[len(points)-1].Bytes != size {
		t.Fatalf("%d points do not run from the first code to byte %d", len(points), size)
	}
	for i, p := range points[1:] {
		if q := points[i]; p.Bytes <= q.Bytes || p.CompressedBytes < q.CompressedBytes || p.Elapsed < q.Elapsed || !(p.RecentRatio > 0) {
			t.Fatalf("%+v follows %+v", p, q)
		}
	}
}

func TestTimelineEndsAtTheRunsFigures(t *testing.T) {
	eachMethod(t, func(t *testing.T, cfg lzw.Config) {
		cfg.BlockSize = 0
		for _, in := range []Input{Sample("changing", 30_000), Sample("noise", 1500)} {
			timeline, run := TimelineOf(in, cfg), untimed.Measure(in, cfg)
			mustSucceed(t, timeline.Err)
			for _, points := range [][]Point{timeline.Compress, timeline.Decompress} {
				checkPoints(t, points, run.InputBytes)
				last := points[len(points)-1]
				wantNear(t, "the payload", 8*last.CompressedBytes, float64(run.PayloadBits), 64)
				if last.Codes != run.Codes {
					t.Errorf("%s: %d codes, and the run has %d", in.Name, last.Codes, run.Codes)
				}
			}
		}
	})
}

func TestRecorderIsBoundedAndKeepsThePeaks(t *testing.T) {
	for _, steps := range []int{1, 319, 641, 20_000, 300_000} {
		var r Recorder
		const length = 1 << 20 // so that the data passes 4 GB
		for i := range steps {
			r.Observe(lzw.Step{Len: length, Cost: 9, Entries: 1 + i%37, Reset: i > 0 && i%37 == 0})
		}
		points := r.Points()
		checkPoints(t, points, int64(steps)*length)
		if late := points[len(points)*9/10:]; steps > 1000 && !slices.ContainsFunc(late, func(p Point) bool { return p.Entries == 37 }) {
			t.Errorf("%d steps: no late point has a full dictionary", steps)
		}
	}
}

func TestFrozenDictionarySuffersWhenTheDataChanges(t *testing.T) {
	in := Sample("changing", 200_000)
	recent := func(full lzw.Full) float64 {
		points := TimelineOf(in, lzw.Config{Full: full}).Compress
		return points[len(points)-1].RecentRatio
	}
	if frozen, adaptive := recent(lzw.Freeze), recent(lzw.Adaptive); frozen > 1 || adaptive < 2 {
		t.Errorf("the recent ratio ends at %.2f frozen and %.2f adaptive", frozen, adaptive)
	}
}
