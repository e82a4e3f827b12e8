package lzw

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// The ranges of the settings.
const (
	narrowest    = 9
	widest       = 24
	widestZ      = 16
	imageBits    = 12 // the widest code of GIF, TIFF and PDF
	minBlockSize = 1 << 10
	maxBlockSize = 64 << 20
)

// A Config holds the settings of a stream. An unset field means the format's
// usual value, so the zero Config is the Native format as the command writes it.
// A setting that the format cannot carry is an error.
//
// Native and Z streams record their settings, which their readers follow. A
// reader of any other format needs the settings that the writer had.
type Config struct {
	Format Format
	// Algorithm may differ from LZW in Native. Z78 implies LZ78.
	Algorithm Algorithm

	// MaxBits is the width of the widest code, so the dictionary holds up to
	// 2^MaxBits entries. It is 9 to 24 in Native and Raw, 12 by default; 9 to 16
	// in Z, 16 by default; and always 12 in GIF, TIFF and PDF.
	MaxBits int
	// MinBits is the width of the narrowest code: 9 by default, and up to
	// MaxBits in Native and Raw.
	MinBits int
	// Width may be Fixed in Native and Raw.
	Width Width
	// Full is Reset by default, and Adaptive in Z. Raw has no clear code, and so
	// no Adaptive. TIFF and PDF always reset. Replace needs Native.
	Full Full
	// Dictionary matters only to a writer of plain LZW.
	Dictionary Dictionary

	// LitWidth is GIF's minimum code size, 8 by default. Writers take 2 to 8,
	// and bytes below 2^LitWidth. Readers take 1 to 11.
	LitWidth int
	// EarlyChange widens codes one code early. It is On in TIFF, and by default
	// in PDF. Raw takes either position, and is Off by default.
	EarlyChange Switch

	// Coding may differ from Plain in Native.
	Coding Coding
	// Lookahead, in Native, cuts a phrase short where the next one gains more.
	Lookahead bool
	// Best searches for the smallest output that the format's readers accept,
	// which takes much longer. Raw and Z78 leave nothing to search.
	Best bool

	// BlockSize is the number of bytes in each independent block of Native,
	// from 1 KiB to 64 MiB. The default is 1 MiB up to 16 bits, and doubles with
	// each further bit so that the dictionary has room to fill.
	BlockSize int
	// Threads is the number of Native blocks coded at once, by default one for
	// each core. It never changes the output. Other formats use one core.
	Threads int

	// Size is the decoded size, where that is known. A reader stops there and
	// looks at no later code; fewer bytes are an error. Writers ignore it.
	Size int64
	// MaxOutput is the most that a reader will decode before it fails with
	// [ErrOutputLimit]. There is no limit by default. Writers ignore it.
	MaxOutput int64
}

// Resolve returns c with the format's usual values in its unset fields, or an
// error that names a setting which the format cannot carry. Threads stays as it is.
func (c Config) Resolve() (Config, error) {
	err := cmp.Or(formats.check(c.Format), algorithms.check(c.Algorithm), widths.check(c.Width),
		fulls.check(c.Full), dictionaries.check(c.Dictionary), codings.check(c.Coding), switches.check(c.EarlyChange))
	if err != nil {
		return Config{}, err
	}
	c.fillDefaults()
	if err := cmp.Or(c.checkCodes(), c.checkMethod(), c.checkLZ78(), c.checkRefinements(), c.checkSizes()); err != nil {
		return Config{}, err
	}
	return c, nil
}

func (c *Config) fillDefaults() {
	bits, full, early := imageBits, Reset, Off
	c.LitWidth = cmp.Or(c.LitWidth, 8)
	switch c.Format {
	case Z:
		bits, full = widestZ, Adaptive
	case GIF:
		c.MinBits = cmp.Or(c.MinBits, c.LitWidth+1)
	case TIFF, PDF:
		early = On
	case Z78:
		c.Algorithm = cmp.Or(c.Algorithm, LZ78)
		bits, full = widest, Freeze
	}
	c.MaxBits, c.MinBits = cmp.Or(c.MaxBits, bits), cmp.Or(c.MinBits, narrowest)
	c.Full, c.EarlyChange = cmp.Or(c.Full, full), cmp.Or(c.EarlyChange, early)
	if c.Format == Native {
		c.BlockSize = cmp.Or(c.BlockSize, min(16<<min(max(c.MaxBits, 16), widest), maxBlockSize))
	}
}

// checkCodes checks the settings that give codes their widths.
func (c *Config) checkCodes() error {
	lits, maxBits, minBits := [2]int{8, 8}, [2]int{narrowest, widest}, [2]int{narrowest, narrowest}
	free := c.Format == Native || c.Format == Raw
	switch c.Format {
	case Native, Raw:
		minBits[1] = widest
	case Z:
		maxBits[1] = widestZ
	case GIF:
		lits, minBits = [2]int{1, imageBits - 1}, [2]int{c.LitWidth + 1, c.LitWidth + 1}
		fallthrough
	case TIFF, PDF:
		maxBits = [2]int{imageBits, imageBits}
	case Z78:
		maxBits[0] = widest
	}
	err := cmp.Or(c.within("lit-width", c.LitWidth, lits), c.within("max-bits", c.MaxBits, maxBits), c.within("min-bits", c.MinBits, minBits))
	switch {
	case err != nil:
		return err
	case c.MinBits > c.MaxBits:
		return fmt.Errorf("lzw: min-bits %d is above max-bits %d", c.MinBits, c.MaxBits)
	case c.Width == Fixed && !free:
		return c.cannotCarry("width fixed", "lzw and raw can")
	case c.EarlyChange == On && c.Format != Raw && c.Format != TIFF && c.Format != PDF:
		return c.cannotCarry("early-change", "raw, tiff and pdf can")
	}
	return nil
}

// checkMethod checks the settings that choose phrases and entries.
func (c *Config) checkMethod() error {
	if c.Format != Native {
		switch {
		case c.Algorithm != LZW && (c.Format != Z78 || c.Algorithm != LZ78):
			return c.cannotCarry("algorithm "+c.Algorithm.String(), "lzw can")
		case c.Coding != Plain:
			return c.cannotCarry("coding "+c.Coding.String(), "lzw can")
		case c.Lookahead:
			return c.cannotCarry("lookahead", "lzw can")
		case c.Full == Replace:
			return c.cannotCarry("full replace", "lzw can")
		}
	}
	switch {
	case c.Format == Raw && c.Full == Adaptive:
		return c.cannotCarry("full adaptive", "it has no clear code")
	case (c.Format == TIFF || c.Format == PDF) && c.Full != Reset:
		return c.cannotCarry("full "+c.Full.String(), "its readers need a reset when the dictionary is full")
	case c.Best && (c.Format == Raw || c.Format == Z78):
		return c.cannotCarry("best", "it leaves the writer no choices")
	}
	return nil
}

func (c *Config) checkSizes() error {
	switch {
	case c.Format != Native && c.BlockSize != 0:
		return c.cannotCarry("block-size", "only lzw has blocks")
	case c.Threads < 0:
		return fmt.Errorf("lzw: threads %d is negative", c.Threads)
	case c.Size < 0:
		return fmt.Errorf("lzw: size %d is negative", c.Size)
	case c.MaxOutput < 0:
		return fmt.Errorf("lzw: max-output %d is negative", c.MaxOutput)
	case c.Format == Native:
		return c.within("block-size", c.BlockSize, [2]int{minBlockSize, maxBlockSize})
	}
	return nil
}

// checkWritable refuses the settings that we read but that other readers do not.
func (c *Config) checkWritable() error {
	switch {
	case c.LitWidth < 2 || c.LitWidth > 8:
		return fmt.Errorf("lzw: lit-width %d can be read but not written: strict GIF readers take 2 to 8", c.LitWidth)
	case c.Format == TIFF && c.EarlyChange == Off:
		return errors.New("lzw: format tiff cannot be written without early-change, which TIFF readers assume; pdf can")
	}
	return nil
}

func (c *Config) within(name string, value int, bounds [2]int) error {
	switch {
	case value >= bounds[0] && value <= bounds[1]:
		return nil
	case bounds[0] == bounds[1]:
		return c.cannotCarry(fmt.Sprint(name, " ", value), fmt.Sprint("it must be ", bounds[0]))
	}
	return c.cannotCarry(fmt.Sprint(name, " ", value), fmt.Sprintf("it takes %d to %d", bounds[0], bounds[1]))
}

func (c *Config) cannotCarry(setting, hint string) error {
	return fmt.Errorf("lzw: format %v cannot carry %s: %s", c.Format, setting, hint)
}

// String returns the command-line flags that give c, such as
// "--format z --max-bits 14". It leaves out the format's usual values, so the
// zero Config gives "".
func (c Config) String() string {
	usual := Config{Format: c.Format}
	usual.fillDefaults()
	implied := Config{Format: c.Format, MaxBits: c.MaxBits, LitWidth: c.LitWidth, Best: c.Best}
	implied.fillDefaults()
	c.fillDefaults()

	var flags []string
	add := func(name string, value, usual any) {
		switch value {
		case usual:
		case true:
			flags = append(flags, "--"+name)
		case On, Off:
			flags = append(flags, fmt.Sprintf("--%s=%v", name, value))
		default:
			flags = append(flags, fmt.Sprintf("--%s %v", name, value))
		}
	}
	add("format", c.Format, Native)
	add("algorithm", c.Algorithm, usual.Algorithm)
	add("max-bits", c.MaxBits, usual.MaxBits)
	add("min-bits", c.MinBits, implied.MinBits)
	add("width", c.Width, Variable)
	add("full", c.Full, usual.Full)
	add("dictionary", c.Dictionary, Table)
	add("lit-width", c.LitWidth, usual.LitWidth)
	add("early-change", c.EarlyChange, usual.EarlyChange)
	add("coding", c.Coding, Plain)
	add("lookahead", c.Lookahead, false)
	add("best", c.Best, false)
	add("block-size", c.BlockSize, implied.BlockSize)
	add("threads", c.Threads, 0)
	add("size", c.Size, int64(0))
	add("max-output", c.MaxOutput, int64(0))
	return strings.Join(flags, " ")
}
