package cli

import (
	"testing"

	"github.com/spf13/pflag"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func TestCommandsAndFlagsAreRecorded(t *testing.T) {
	var features []string
	for _, cmd := range newRoot().Commands() {
		features = append(features, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			value := " VALUE"
			if f.NoOptDefVal != "" {
				value = ""
			}
			features = append(features, cmd.Name()+" --"+f.Name+value)
			if f.Shorthand != "" {
				features = append(features, cmd.Name()+" -"+f.Shorthand+" is --"+f.Name)
			}
		})
	}
	testenv.Promise(t, "commands.txt", features)
}
