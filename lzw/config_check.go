package lzw

import (
	"cmp"
	"errors"
	"fmt"
)

// checkCodes checks the settings that decide the width of codes.
func (c *Config) checkCodes() error {
	lits, maxBits, minBits := [2]int{8, 8}, [2]int{minCodeBits, maxCodeBits}, [2]int{minCodeBits, minCodeBits}
	free := c.Format == Native || c.Format == Raw
	switch c.Format {
	case Native, Raw:
		minBits[1] = maxCodeBits
	case Z:
		maxBits[1] = maxZBits
	case GIF:
		lits, minBits = [2]int{1, imageBits - 1}, [2]int{c.LitWidth + 1, c.LitWidth + 1}
		fallthrough
	case TIFF, PDF:
		maxBits = [2]int{imageBits, imageBits}
	case Z78:
		maxBits[0] = maxCodeBits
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

// checkMethod checks the settings that decide how the input is parsed and how the
// dictionary grows.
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

func (c *Config) checkLZ78() error {
	if c.Algorithm != LZ78 {
		return nil
	}
	const hint = "that is a refinement of lzw, lzmw and lzap"
	switch {
	case c.Format == Z78 && c.Full != Freeze:
		return c.cannotCarry("full "+c.Full.String(), "it always freezes; format lzw with algorithm lz78 can")
	case c.Coding != Plain:
		return c.cannotCarry("algorithm lz78 with coding "+c.Coding.String(), hint)
	case c.Lookahead:
		return c.cannotCarry("algorithm lz78 with lookahead", hint)
	case c.Full == Replace:
		return c.cannotCarry("algorithm lz78 with full replace", hint)
	}
	return nil
}

func (c *Config) checkRefinements() error {
	const hint = "that coding chooses the widths itself"
	switch {
	case c.Coding != Plain && c.Width == Fixed:
		return c.cannotCarry("width fixed with coding "+c.Coding.String(), hint)
	case c.Coding != Plain && c.MinBits != minCodeBits:
		return c.cannotCarry(fmt.Sprint("min-bits ", c.MinBits, " with coding ", c.Coding), hint)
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
