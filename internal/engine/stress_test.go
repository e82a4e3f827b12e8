package engine_test

import (
	"bytes"
	"encoding/gob"
	"os"
	"os/exec"
	"runtime/debug"
	"testing"
)

// stressVariable is set in the child process of checkUnderStress.
const stressVariable = "LZWLAB_TEST_STRESS"

// checkUnderStress checks programs on the machine while the collector runs all
// the time. The runtime verifies each of its cycles and overwrites what it frees,
// so a pointer that the machine hides, or stores with no write barrier, shows.
// Those settings are read only at the start, and so need a child process.
func checkUnderStress(t *testing.T, programs []program) {
	t.Helper()
	needMachine(t)
	var input bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(programs); err != nil {
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	child := exec.CommandContext(t.Context(), self, "-test.run=^TestStressChild$", "-test.v")
	child.Env = append(os.Environ(), stressVariable+"=1", "LZWLAB_ENGINE=machine", "GODEBUG=gccheckmark=1,clobberfree=1")
	child.Stdin = &input
	output, err := child.CombinedOutput()
	if passed := bytes.Count(output, []byte("--- PASS: TestStressChild/")); err != nil || passed == 0 || passed != len(programs) {
		t.Fatalf("%d of %d programs passed: %v\n%s", passed, len(programs), err, output)
	}
}

// TestStressChild is the child process of checkUnderStress. In any other process, it has no programs to check.
func TestStressChild(t *testing.T) {
	var programs []program
	if os.Getenv(stressVariable) != "" {
		if err := gob.NewDecoder(os.Stdin).Decode(&programs); err != nil {
			t.Fatal(err)
		}
	}
	for _, p := range programs {
		t.Run(p.Name, func(t *testing.T) {
			// The stress starts when the program does, since compiling under it takes long.
			defer debug.SetGCPercent(debug.SetGCPercent(100))
			p.Source += "\nfunc init() { debug.SetGCPercent(1) }"
			p.check(t)
		})
	}
}
