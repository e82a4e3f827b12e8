package lzw

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files of testdata/v1 were written by format version 1, and every release
// must read them. They are never changed or removed. Each holds plain.bin.
const fixtureDir = "testdata/v1"

var addFixtures = flag.Bool("add-fixtures", false, "write the fixtures of new modes")

// fixtureModes returns every mode of Native, by the name of its fixture. Codes
// of 9 bits fill the dictionary, so that each policy acts.
func fixtureModes() map[string]Config {
	modes := map[string]Config{
		"default.lzw":   {},
		"fixed-24.lzw":  {Width: Fixed, MaxBits: 24},
		"min-11.lzw":    {MinBits: 11, MaxBits: 16},
		"blocks.lzw":    {BlockSize: 1024}, // one is stored
		"best.lzw":      {Best: true},
		"lookahead.lzw": {Lookahead: true, MaxBits: 10},
		"classroom.z78": {Format: Z78},
	}
	for algorithm := range Algorithm(len(algorithms.values)) {
		for coding := range Coding(len(codings.values)) {
			for full := Freeze; fulls.named(full); full++ {
				cfg := Config{Algorithm: algorithm, Coding: coding, Full: full, MaxBits: 9}
				if _, err := cfg.Resolve(); err == nil {
					modes[fmt.Sprintf("%v-%v-%v.lzw", algorithm, coding, full)] = cfg
				}
			}
		}
	}
	return modes
}

func readFixture(t *testing.T, name string) []byte {
	data, err := os.ReadFile(filepath.Join(fixtureDir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryModeHasAFixture(t *testing.T) {
	plain := readFixture(t, "plain.bin")
	for name, cfg := range fixtureModes() {
		path := filepath.Join(fixtureDir, name)
		_, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) && *addFixtures {
			err = os.WriteFile(path, mustCompress(t, plain, cfg), 0o644)
		}
		if err != nil {
			t.Errorf("%v; write it with go test ./lzw -add-fixtures", err)
		}
	}
}

func TestFixturesOpen(t *testing.T) {
	plain, modes := readFixture(t, "plain.bin"), fixtureModes()
	files, err := os.ReadDir(fixtureDir)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		name := file.Name()
		if strings.HasSuffix(name, ".bin") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			packed, cfg := readFixture(t, name), modes[name]
			wantData(t, packed, Config{Format: cfg.Format}, plain)
			if !cfg.Best && !cfg.Lookahead { // only the searches may improve
				wantSame(t, mustCompress(t, plain, cfg), packed)
			}
		})
	}
}
