package child

import (
	"errors"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/lzwlab/lzwlab/internal/session/magic"
	"github.com/lzwlab/lzwlab/internal/session/wire"
)

// A command is one of the % and ! commands.
type command struct {
	name, args, help string // one with no help is left out of %help and completion
	run              func(*run, magic.Command) error
}

// commands returns the table of commands, in the order of %help. An entry of
// moduleCommands replaces the entry of the same name, or else is added.
func commands() []command {
	table := basicCommands()
	for _, c := range moduleCommands() {
		if i := slices.IndexFunc(table, func(old command) bool { return old.name == c.name }); i >= 0 {
			table[i] = c
		} else {
			table = append(table, c)
		}
	}
	return table
}

func basicCommands() []command {
	return []command{
		{"%%", "[ARG]...", "The rest of the cell is the body of main. Also %main.", (*run).setArgs},
		{"%args", "[ARG]...", "Set this cell's arguments, for os.Args and package flag.", (*run).setArgs},
		{"%env", "[NAME [VALUE]]", "Set an environment variable, or show one or all.", (*run).env},
		{"%cd", "[DIR]", "Change the folder that cells run in, or show it.", (*run).cd},
		{"%ls", "", "List what is declared. Also %list.", (*run).list},
		{"%rm", "NAME...", "Forget declarations; a method is Type.Method. Also %remove.", (*run).remove},
		{"%reset", "", "Forget all declarations and values.", (*run).forget},
		{"%help", "", "Show this list.", (*run).help},
		{"%%writefile", "[-a] FILE", "Write the rest of the cell to a file, or with -a append it.", (*run).writeFile},
		{"%%bash", "", "Run the rest of the cell in bash. Also %%sh.", (*run).script},
		{"%%script", "PROGRAM", "Run a program with the rest of the cell as its input.", (*run).script},
		{"!", "COMMAND", "Run a shell command in the current folder, $GONB_DIR.", (*run).shell},
		{"!*", "COMMAND", "The same in $GONB_TMP_DIR; go mod, get and work are passed over.", (*run).shell},
		{name: "%list", run: (*run).list},
		{name: "%remove", run: (*run).remove},
		{name: "%%sh", run: (*run).script},
		{name: "%with_inputs", run: (*run).ignore},
	}
}

// GoNB's commands that have no counterpart here.
var missingCommands = []string{"%capture", "%exec", "%test", "%version", "%wasm", "%widgets", "%widgets_hb", "%with_password"}

func findCommand(name string) (command, bool) {
	for _, c := range commands() {
		if c.name == name {
			return c, true
		}
	}
	return command{}, false
}

func checkCommand(c magic.Command) error {
	if _, ok := findCommand(c.Name); ok {
		return nil
	}
	if slices.Contains(missingCommands, c.Name) {
		return fmt.Errorf("%s is not supported by the interpreter; GoNB has it", c.Name)
	}
	return fmt.Errorf("unknown command %s; %%help lists the commands", c.Name)
}

// errUsage is a command's complaint about its arguments.
var errUsage = errors.New("usage")

func (r *run) command(c magic.Command) error {
	known, _ := findCommand(c.Name) // checkCommand has found it
	err := known.run(r, c)
	if errors.Is(err, errUsage) {
		return fmt.Errorf("usage: %s %s", c.Name, known.args)
	}
	if err != nil && c.Name[0] == '%' {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	return err
}

// ignore runs a command of GoNB's that a session has no need of.
func (r *run) ignore(magic.Command) error { return nil }

// setNextInput asks the front end to replace the text of the running cell.
func (r *run) setNextInput(text string) { r.out.show(wire.Output{Kind: wire.NextInput, Text: text}) }

func (r *run) printf(format string, args ...any) { fmt.Fprintf(r.out.stdout(), format, args...) }

func (r *run) help(magic.Command) error {
	r.printf("A cell holds Go: imports, declarations and statements, in any order. Missing\n" +
		"imports are added, values live on, and a last expression is shown.\n" +
		"These commands start in the first column, and run before the cell's Go:\n\n")
	w := tabwriter.NewWriter(r.out.stdout(), 0, 0, 2, ' ', 0)
	for _, c := range commands() {
		if c.help != "" {
			fmt.Fprintf(w, "  %s %s\t%s\n", c.name, c.args, c.help)
		}
	}
	return w.Flush()
}

func (r *run) setArgs(c magic.Command) error {
	args, err := magic.Fields(c.Text)
	if len(args) > 0 {
		r.args = append(r.args[:1], args...)
	}
	return err
}

func (r *run) env(c magic.Command) error {
	args, err := magic.Fields(c.Text)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		r.printf("%s\n", strings.Join(slices.Sorted(slices.Values(os.Environ())), "\n"))
		return nil
	}
	name, value, joined := strings.Cut(args[0], "=")
	if joined {
		args[0] = value
	} else if args = args[1:]; len(args) == 0 {
		if value, ok := os.LookupEnv(name); ok {
			r.printf("%s=%q\n", name, value)
			return nil
		}
		return fmt.Errorf("%s is not set", name)
	}
	value = strings.Join(args, " ")
	if err := os.Setenv(name, value); err != nil {
		return err
	}
	r.printf("Set: %s=%q\n", name, value)
	return nil
}

// expandPath returns the path that a command's words name, with ~ and set variables expanded.
func expandPath(words []string) string {
	path := os.Expand(strings.Join(words, " "), func(name string) string {
		if value, ok := os.LookupEnv(name); ok {
			return value
		}
		return "$" + name
	})
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			return home + rest
		}
	}
	return path
}

func (r *run) cd(c magic.Command) error {
	args, err := magic.Fields(c.Text)
	if err != nil {
		return err
	}
	format := "Current directory: %q\n"
	if len(args) > 0 {
		if err := os.Chdir(expandPath(args)); err != nil {
			return err
		}
		format = "Changed directory to %q\n"
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	r.printf(format, dir)
	return os.Setenv(dirVariable, dir)
}

func (r *run) writeFile(c magic.Command) error {
	args, err := magic.Fields(c.Text)
	if err != nil {
		return err
	}
	mode, verb := os.O_TRUNC, "written"
	if len(args) > 0 && (args[0] == "-a" || args[0] == "--append") {
		mode, verb, args = os.O_APPEND, "appended", args[1:]
	}
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		return errUsage
	}
	path := expandPath(args)
	if strings.HasPrefix(filepath.Clean(path), r.Scratch) {
		if err := os.MkdirAll(r.Scratch, 0o700); err != nil {
			return err
		}
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	_, err = f.WriteString(withLineEnd(c.Body))
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	r.printf("Cell contents %s to %q.\n", verb, path)
	return nil
}

func withLineEnd(text string) string {
	if text == "" || strings.HasSuffix(text, "\n") {
		return text
	}
	return text + "\n"
}

func (r *run) list(magic.Command) error {
	declared := r.interp.Declarations()
	if len(declared) == 0 {
		r.printf("Nothing is declared.\n")
	}
	for _, d := range declared {
		switch {
		case d.Kind == "import":
			r.printf("import %s %q\n", d.Name, d.Path)
		case d.Object == nil:
			r.printf("%s %s (no longer compiles)\n", d.Kind, d.Name)
		default:
			r.printf("%s\n", types.ObjectString(d.Object, qualifier))
		}
	}
	return nil
}

func (r *run) remove(c magic.Command) error {
	names := strings.Fields(strings.ReplaceAll(c.Text, "~", ".")) // GoNB writes Type~Method
	if len(names) == 0 {
		return errUsage
	}
	for _, name := range names {
		if err := r.interp.Remove(name); err != nil {
			return err
		}
		r.printf("Removed %s.\n", name)
	}
	return nil
}

func (r *run) forget(c magic.Command) error {
	if c.Text == "go.mod" {
		return r.resetModule()
	}
	if c.Text != "" {
		return errUsage
	}
	r.reset()
	r.printf("All declarations and values are forgotten.\n")
	return nil
}
