package child

import (
	"errors"
	"flag"
	"os"

	"github.com/lzwlab/lzwlab/internal/engine"
)

// flags makes package flag work across cells as it does on GoNB, where each
// cell is a new program. A cell starts with an empty flag.CommandLine, so it
// can be run twice, and the flags of earlier cells are added when it is parsed.
type flags struct {
	earlier map[string]*flag.Flag
	changed []*flag.Flag // by the last parse
}

var defaultUsage = flag.Usage

func (f *flags) forget() {
	*f = flags{earlier: map[string]*flag.Flag{}}
	flag.Usage = defaultUsage
}

// begin gives a cell its arguments, the program's name first.
func (f *flags) begin(args []string) {
	os.Args = args
	flag.CommandLine = newCommandLine()
}

func newCommandLine() *flag.FlagSet {
	set := flag.NewFlagSet(os.Args[0], flag.ContinueOnError)
	set.Usage = func() { flag.Usage() }
	return set
}

// keep saves the flags that the cell has defined so far.
func (f *flags) keep() {
	flag.VisitAll(func(defined *flag.Flag) { f.earlier[defined.Name] = defined })
}

// parse stands in for flag.Parse.
func (f *flags) parse() {
	for _, old := range f.changed {
		_ = old.Value.Set(old.DefValue) // a flag with no default keeps its value
	}
	for name, old := range f.earlier {
		if flag.Lookup(name) == nil {
			define(flag.CommandLine, old)
		}
	}
	err := flag.CommandLine.Parse(os.Args[1:])
	f.changed = nil
	flag.Visit(func(set *flag.Flag) { f.changed = append(f.changed, set) })
	if errors.Is(err, flag.ErrHelp) {
		engine.Exit(0)
	} else if err != nil {
		engine.Exit(2)
	}
}

// beforeMain parses the arguments for a %% body. The flags that the body goes
// on to define are its own, and may have any name that this cell has not used.
func (f *flags) beforeMain() {
	own := newCommandLine()
	flag.VisitAll(func(defined *flag.Flag) { define(own, defined) })
	f.keep()
	f.parse()
	if len(f.changed) == 0 {
		_ = own.Parse(append([]string{"--"}, flag.Args()...)) // has no flag to fail on
		flag.CommandLine = own
	}
}

func define(set *flag.FlagSet, f *flag.Flag) {
	set.Var(f.Value, f.Name, f.Usage)
	set.Lookup(f.Name).DefValue = f.DefValue
}
