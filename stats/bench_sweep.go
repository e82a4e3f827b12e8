package stats

import (
	"cmp"
	"fmt"
	"io"

	"github.com/lzwlab/lzwlab/lzw"
)

const (
	// maxGrid is the most combinations that a Grid may have.
	maxGrid = 10_000
	// maxRuns is the most runs of one sweep, over all its inputs.
	maxRuns = 200_000
)

// A Grid lists values for the settings of [lzw.Config], and stands for all their
// combinations. A setting with no values keeps the format's default.
type Grid struct {
	Format      []lzw.Format
	Algorithm   []lzw.Algorithm
	Coding      []lzw.Coding
	Lookahead   []bool
	Best        []bool
	Dictionary  []lzw.Dictionary
	LitWidth    []int
	EarlyChange []lzw.Switch
	BlockSize   []int
	Threads     []int
	Width       []lzw.Width
	Full        []lzw.Full
	MinBits     []int
	MaxBits     []int
}

// Range returns the numbers from first to last, both included, counting down
// if last is the smaller. It stops once there are more than a Grid can take.
func Range(first, last int) []int {
	values := []int{first}
	for first != last && len(values) <= maxGrid {
		first += cmp.Compare(last, first)
		values = append(values, first)
	}
	return values
}

// An axis is the values of one setting.
type axis struct {
	size int
	set  func(cfg *lzw.Config, i int)
}

func axisOf[T any](values []T, field func(*lzw.Config) *T) axis {
	if len(values) == 0 {
		values = make([]T, 1)
	}
	return axis{len(values), func(cfg *lzw.Config, i int) { *field(cfg) = values[i] }}
}

func (g Grid) axes() []axis {
	type config = lzw.Config
	return []axis{
		axisOf(g.Format, func(c *config) *lzw.Format { return &c.Format }),
		axisOf(g.Algorithm, func(c *config) *lzw.Algorithm { return &c.Algorithm }),
		axisOf(g.Coding, func(c *config) *lzw.Coding { return &c.Coding }),
		axisOf(g.Lookahead, func(c *config) *bool { return &c.Lookahead }),
		axisOf(g.Best, func(c *config) *bool { return &c.Best }),
		axisOf(g.Dictionary, func(c *config) *lzw.Dictionary { return &c.Dictionary }),
		axisOf(g.LitWidth, func(c *config) *int { return &c.LitWidth }),
		axisOf(g.EarlyChange, func(c *config) *lzw.Switch { return &c.EarlyChange }),
		axisOf(g.BlockSize, func(c *config) *int { return &c.BlockSize }),
		axisOf(g.Threads, func(c *config) *int { return &c.Threads }),
		axisOf(g.Width, func(c *config) *lzw.Width { return &c.Width }),
		axisOf(g.Full, func(c *config) *lzw.Full { return &c.Full }),
		axisOf(g.MinBits, func(c *config) *int { return &c.MinBits }),
		axisOf(g.MaxBits, func(c *config) *int { return &c.MaxBits }),
	}
}

// Configs returns the distinct combinations, resolved, with the last field of
// Grid changing fastest.
//
// Combinations that the codec does not support, such as Raw with Adaptive, are
// left out, and skipped has the reason for each. It is an error if a listed value
// is valid in no combination, or if there are more than 10,000 combinations.
func (g Grid) Configs() (cfgs []lzw.Config, skipped []error, err error) {
	axes := g.axes()
	total := 1
	for _, a := range axes {
		if a.size > maxGrid/total {
			return nil, nil, fmt.Errorf("stats: the grid has more than %s combinations; list fewer values", commas(maxGrid))
		}
		total *= a.size
	}
	type value struct{ axis, index int }
	fits := map[value]bool{}
	seen := map[lzw.Config]bool{}
	var refused [][]value
	for n := range total {
		var cfg lzw.Config
		var values []value
		for a := len(axes) - 1; a >= 0; a-- {
			values = append(values, value{a, n % axes[a].size})
			axes[a].set(&cfg, n%axes[a].size)
			n /= axes[a].size
		}
		if _, err := lzw.NewWriter(io.Discard, cfg); err != nil {
			skipped, refused = append(skipped, err), append(refused, values)
			continue
		}
		cfg, _ = cfg.Resolve() // as NewWriter has
		for _, v := range values {
			fits[v] = true
		}
		if !seen[cfg] {
			seen[cfg] = true
			cfgs = append(cfgs, cfg)
		}
	}
	for i, values := range refused {
		for _, v := range values {
			if !fits[v] {
				return nil, nil, skipped[i]
			}
		}
	}
	return cfgs, skipped, nil
}

// Sweep measures each input with each of the grid's [Grid.Configs].
func Sweep(grid Grid, inputs ...Input) Runs { return Bench{}.Sweep(grid, inputs...) }

// Sweep is like the function of that name.
func (b Bench) Sweep(grid Grid, inputs ...Input) Runs {
	cfgs, _, err := grid.Configs()
	if err == nil && len(inputs) > maxRuns/len(cfgs) {
		err = fmt.Errorf("stats: %d settings on %d inputs are more than %s runs", len(cfgs), len(inputs), commas(maxRuns))
	}
	if err != nil {
		return Runs{{Err: err}}
	}
	return b.compareEach(cfgs, inputs...)
}
