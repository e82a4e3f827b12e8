package gonbtest

import (
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/session/magic"
)

func compose(cells ...string) (string, error) {
	var c Composer
	var program []byte
	for _, source := range cells {
		cell, err := magic.Split(source)
		if err == nil {
			program, err = c.Compose(cell)
		}
		if err != nil {
			return "", err
		}
	}
	return strings.Join(strings.Fields(string(program)), " "), nil
}

func TestComposeKeepsOnlyTheNewestDeclarations(t *testing.T) {
	got, err := compose(
		"import \"os\"\nvar n = 1\nfunc f() int { return 1 }\n%%\nn = len(os.Args)",
		"!ls\nfunc f() int { return n }\n%%\nfmt.Println(f())")
	const want = `package main import ( "flag" "fmt" ) func f() int { return n } func main() { flag.Parse() fmt.Println(f()) } var n = 1`
	if got != want || err != nil {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestComposeRefusesABareStatement(t *testing.T) {
	if got, err := compose("n := 1"); err == nil {
		t.Errorf("got %s", got)
	}
}
