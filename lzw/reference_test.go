package lzw

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func readTable(t *testing.T, name string, comma rune) [][]string {
	r := csv.NewReader(bytes.NewReader(testenv.Read(t, name)))
	r.Comma, r.LazyQuotes = comma, true
	rows, err := r.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s: %d rows, %v", name, len(rows), err)
	}
	return rows[1:]
}

func TestReferenceCounts(t *testing.T) {
	for _, row := range readTable(t, "reference/lzw.csv", ',') {
		data := testenv.Read(t, "corpus/"+row[0])
		cfg := Config{Format: Raw}
		cfg.MaxBits, _ = strconv.Atoi(row[2])
		if err := errors.Join(cfg.Width.UnmarshalText([]byte(row[1])), cfg.Full.UnmarshalText([]byte(row[3]))); err != nil {
			t.Fatal(err)
		}
		packed, written := encodeCounting(t, data, cfg, len(data), nil)
		back, read := decodeCounting(t, bytes.NewReader(packed), cfg, nil)
		wantSame(t, back, data)
		for _, c := range []Counts{written, read} {
			if fmt.Sprint(c.Codes, c.PayloadBits) != row[4]+" "+row[5] || int64(len(packed)) != (c.PayloadBits+7)/8 {
				t.Errorf("%v: %d bytes, %+v", row, len(packed), c)
			}
		}
	}
}

func TestStreamsOfOtherPrograms(t *testing.T) {
	for _, row := range readTable(t, "streams/MANIFEST.tsv", '\t') {
		t.Run(row[0], func(t *testing.T) {
			var cfg Config
			flags := flag.NewFlagSet(row[0], flag.ContinueOnError)
			flags.TextVar(&cfg.Format, "format", Native, "")
			flags.TextVar(&cfg.EarlyChange, "early-change", Switch(0), "")
			flags.IntVar(&cfg.LitWidth, "lit-width", 0, "")
			flags.Int64Var(&cfg.Size, "size", 0, "")
			if err := flags.Parse(strings.Fields(row[1])); err != nil {
				t.Fatal(err)
			}
			packed := testenv.Read(t, "streams/"+row[0])
			data, err := Decompress(packed, cfg)
			if err != nil && !errors.Is(err, ErrNoEndCode) {
				t.Error(err)
			}
			if got := fmt.Sprintf("%d %x", len(data), sha256.Sum256(data)); got != row[2]+" "+row[3] {
				t.Errorf("got %s, want %s %s", got, row[2], row[3])
			}
		})
	}
}
