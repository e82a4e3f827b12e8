package magic

// A Lexer follows a text of Go and commands line by line, for a caller that
// looks for the ends of cells in it. The zero value is at the start of a text.
type Lexer struct{ state lexer }

// StartsCommand reports whether the next line, which is given, is a command.
func (l *Lexer) StartsCommand(line string) bool { return startsCommand(line, &l.state) }

// Scan reads a line of Go.
func (l *Lexer) Scan(line string) { l.state.scan(line) }

// Unfinished reports whether the next line continues a statement.
func (l *Lexer) Unfinished() bool { return l.state.unfinished() }
