package stats

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/formats/raster"
	"github.com/lzwlab/lzwlab/internal/render/fragment"
	"github.com/lzwlab/lzwlab/lzw"
)

const (
	// recommendSample is the most bytes on which Recommend tries its own candidates.
	recommendSample = 4 << 20
	// worthwhile is the share of bytes by which a choice must beat a simpler one.
	worthwhile = 0.02
	// leastSaving is the percentage that compressing must save to be advised at all.
	leastSaving = 5
)

// A Recommendation says how to compress one input.
type Recommendation struct {
	Run Run // with the recommended settings
	// Text gives the advice and its reasons, in a few sentences.
	Text string
	// Command is a command line for a POSIX shell, with the input's name quoted.
	// It is empty if the advice is not to compress.
	Command string
	// Prediction is set for a TIFF or BMP picture, on which the horizontal
	// predictor is tried too. Where that does better, the advice is to use it.
	Prediction *Prediction
	Err        error
}

// Recommend chooses settings for the input from those of the runs that were
// made on it, and weighs them against the default and the baselines among them.
// Given no runs, it measures candidates of its own, on a sample of up to 4 MiB.
//
// It takes the smallest output, unless the default comes within 2% of that, or
// plain LZW does. It considers only Native and .Z, which need no flags to decode.
// It advises nothing that saves less than 5%.
func Recommend(in Input, runs ...Run) *Recommendation {
	if in.Err != nil {
		return &Recommendation{Err: in.Err}
	}
	if len(in.Data) == 0 {
		return &Recommendation{Text: visible.String(in.Name) + " is empty: there is nothing to compress."}
	}
	if len(runs) == 0 {
		if runs = candidates(in.Sampled(recommendSample)); Runs(runs).Err() != nil {
			return &Recommendation{Err: Runs(runs).Err()}
		}
	}
	own := Runs(runs).keep(func(r Run) bool { return r.Input == in.Name && !r.Contestant })
	choices := own.keep(func(r Run) bool {
		return r.Baseline == "" && (r.Config.Format == lzw.Native || r.Config.Format == lzw.Z)
	})
	if len(choices) == 0 {
		return &Recommendation{Err: cmp.Or(Runs(runs).Err(), fmt.Errorf("stats: none of the runs is of %s in the lzw or z format", in.Name))}
	}
	best := choices.Best()
	if best.Err != nil {
		return &Recommendation{Err: best.Err}
	}
	usual := choices.keep(func(r Run) bool { return advised(r.Config).String() == "" }).Best()
	plain := choices.keep(func(r Run) bool { return !refined(r.Config) }).Best()
	rec := &Recommendation{Run: best}
	for _, simpler := range []Run{plain, usual} {
		if simpler.Ratio() >= best.Ratio()*(1-worthwhile) {
			rec.Run = simpler
		}
	}
	kind := kindOf(in.Data)
	if kind.picture {
		rec.Prediction = PredictorOf(in)
	}
	rec.explain(in, kind, usual, plain, own.keep(func(r Run) bool { return r.Baseline != "" }).Best())
	return rec
}

// candidates measures the settings that are likely to win, and the baselines.
func candidates(in Input) Runs {
	runs := Bench{Untimed: true}.Sweep(Grid{MaxBits: []int{12, 14, 16, 18, 20}, Full: []lzw.Full{lzw.Reset, lzw.Freeze, lzw.Adaptive}}, in)
	if runs.Err() == nil {
		runs = Bench{Repeats: 1}.Compare(in, lzw.Config{}, runs.Best().Config, lzw.Config{Best: true})
	}
	if runs.Err() == nil {
		runs = append(runs, Bench{Untimed: true}.Baselines(in)...)
	}
	return runs
}

func refined(c lzw.Config) bool {
	return c.Best || c.Lookahead || c.Coding != lzw.Plain || c.Full == lzw.Replace || c.Algorithm == lzw.LZMW || c.Algorithm == lzw.LZAP
}

// advised returns c without the settings that change no byte of the output.
func advised(c lzw.Config) lzw.Config {
	c.Dictionary, c.Threads, c.Size, c.MaxOutput = lzw.Table, 0, 0, 0
	return c
}

// explain writes the advice. A run that is missing has an error, and so NaN for its figures.
func (rec *Recommendation) explain(in Input, kind fileKind, usual, plain, baseline Run) {
	r, name := rec.Run, visible.String(in.Name)
	flags := advised(r.Config).String()
	settings := cmp.Or(flags, "the default settings")
	command := strings.Join(slices.Concat([]string{"lzwlab", "compress"}, strings.Fields(flags), []string{shellPath(in.Name)}), " ")
	smaller := func(a, b Run) float64 { return 100 * (1 - b.Ratio()/a.Ratio()) }
	if kind.compressed {
		rec.say("%s is a %s, so it is already compressed.", name, kind.name)
	}

	switch {
	case rec.advisePredictor(in):
		if r.Saved() >= leastSaving {
			rec.say("To keep the file itself byte for byte, compress it with %s: %s bytes become %s.", settings, commas(r.InputBytes), commas(r.OutputBytes))
			rec.Text, rec.Command = sentences(rec.Text, r.Note), cmp.Or(rec.Command, command)
		}
		return
	case r.Saved() < leastSaving:
		rec.say("Leave %s as it is: the best setting turns %s bytes into %s.", name, commas(r.InputBytes), commas(r.OutputBytes))
		if !kind.compressed && r.InputBytes < 1000 {
			rec.say("It is too short for a dictionary to learn from.")
		} else if !kind.compressed && !kind.picture && !(baseline.Saved() > 10) {
			rec.say("Data that is random, encrypted or already compressed behaves like this.")
		}
	default:
		rec.Command = command
		rec.say("Compress %s with %s: %s bytes become %s, a ratio of %.2f (%.1f%% saved).",
			name, settings, commas(r.InputBytes), commas(r.OutputBytes), r.Ratio(), r.Saved())
		if flags == "" {
			rec.say("No other setting tried is more than %.0f%% smaller.", 100*worthwhile)
		} else if usual.Err == nil {
			rec.say("That is %.1f%% smaller than with the default settings.", smaller(r, usual))
		}
	}
	switch {
	case smaller(baseline, r) >= 1 && baseline.Saved() >= leastSaving:
		rec.say("If any format will do, %s gives %.1f%% fewer bytes.", baseline.Baseline, smaller(baseline, r))
	case smaller(r, baseline) >= 1 && rec.Command != "":
		rec.say("It is %.1f%% smaller than %s, the best of the baselines.", smaller(r, baseline), baseline.Baseline)
	}
	if rec.Command != "" && refined(r.Config) && plain.Saved() >= leastSaving && plain.CompressSpeed() > 2*r.CompressSpeed() && plain.Compress.Faster(r.Compress) {
		speed := fmt.Sprintf("%.0f times as fast", plain.CompressSpeed()/r.CompressSpeed())
		if plain.Compress.Noisy() || r.Compress.Noisy() {
			speed = "faster"
		}
		rec.say("If time matters, %s gives a ratio of %.2f and compresses %s.", cmp.Or(advised(plain.Config).String(), "the default"), plain.Ratio(), speed)
	}
	if kind.unpack != "" {
		rec.say("To measure what it holds, unpack it first with %s.", kind.unpack)
	}
	rec.Text = sentences(rec.Text, r.Note)
}

// say adds a sentence to the advice.
func (rec *Recommendation) say(format string, args ...any) {
	rec.Text = sentences(rec.Text, fmt.Sprintf(format, args...))
}

// advisePredictor advises a TIFF file with the predictor if that is worth it,
// and smaller than the recommended run makes the file. It reports whether it did.
func (rec *Recommendation) advisePredictor(in Input) bool {
	p := rec.Prediction
	if p == nil || p.Err != nil {
		return false
	}
	size, predicted := float64(p.InputBytes), float64(p.Predicted.OutputBytes)
	tiff, isTIFF := raster.DescribeTIFF(in.wholePicture().Data)
	if tiff.MorePages {
		if tiff.Compressed {
			return false // what the first picture takes in the file is unknown
		}
		predicted = size / p.Predicted.Ratio()
	}
	saved := 100 * (1 - predicted/size)
	if saved < leastSaving || size/predicted < rec.Run.Ratio()*(1+worthwhile) || p.Predicted.OutputBytes >= p.Plain.OutputBytes {
		return false
	}
	pixels := "pixels"
	if tiff.MorePages {
		pixels = "pixels in the first picture"
	}
	rec.say("Save %s as a TIFF file with LZW and the horizontal predictor: its %s bytes of %s become %s, which saves %.1f%% of the file.",
		visible.String(in.Name), commas(p.Predicted.InputBytes), pixels, commas(p.Predicted.OutputBytes), saved)
	if p.Plain.Saved() < 0 {
		rec.say("Without the predictor, LZW makes them larger: %s bytes.", commas(p.Plain.OutputBytes))
	} else {
		rec.say("Without the predictor, LZW makes them %s bytes.", commas(p.Plain.OutputBytes))
	}
	if isTIFF {
		rec.say("libtiff's tiffcp writes such a file.")
		// Each strip starts a new dictionary, and tiffcp's own strips are short.
		const stripSize = 1 << 20
		rows := min(p.Height, max(stripSize/(len(p.Pixels.Data)/p.Height), 1))
		output := strings.TrimSuffix(in.Name, filepath.Ext(in.Name)) + "-predictor.tif"
		rec.Command = fmt.Sprintf("tiffcp -c lzw:2 -r %d %s %s", rows, shellPath(in.Name), shellPath(output))
	}
	return true
}

// shellPath returns a path as one word that a shell leaves alone and that no
// command takes for a flag.
func shellPath(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	const harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./+,:"
	switch {
	case path != "" && strings.Trim(path, harmless) == "":
		return path
	case visible.String(path) == path:
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	// What cannot be seen cannot be copied either, so it is spelt in octal.
	var word strings.Builder
	for _, b := range []byte(path) {
		if strings.IndexByte(harmless, b) >= 0 {
			word.WriteByte(b)
		} else {
			fmt.Fprintf(&word, `\%03o`, b)
		}
	}
	return "$'" + word.String() + "'"
}

// String returns the advice, with the command on a line of its own; or the error.
func (rec *Recommendation) String() string {
	if rec.Err != nil {
		return visible.String(rec.Err.Error())
	}
	return strings.TrimSpace(rec.Text + "\n\n    " + rec.Command)
}

const recommendationCSS = `
.lzw-recommendation { padding: .6em 1em; border-left: 3px solid #1f83c4; background: var(--wash); font-size: 15px; overflow-wrap: anywhere; }
.lzw-recommendation .lzw-command { margin-top: .5em; font: 13px/1.5 var(--mono); white-space: pre-wrap; user-select: all; }
`

// MIMEBundle draws the advice and the command.
func (rec *Recommendation) MIMEBundle() map[string]any {
	if rec.Err != nil {
		return failure(rec.Err)
	}
	body := "<div>" + fragment.Escape(rec.Text) + "</div>"
	if rec.Command != "" {
		body += `<div class="lzw-command">` + fragment.Escape(rec.Command) + "</div>"
	}
	return fragment.Bundle(fragment.View{Kind: "recommendation", Styles: []string{recommendationCSS}, Body: body}.HTML(), rec.String())
}
