package console

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/textfile"
)

// plainLines reads lines with no prompt and no editing.
type plainLines struct {
	reader  *bufio.Reader
	pending chan lineOrError // a read that its caller has stopped waiting for
}

type lineOrError struct {
	line string
	err  error
}

func newPlainLines(r io.Reader) *plainLines { return &plainLines{reader: bufio.NewReader(r)} }

func (p *plainLines) code(string) (string, error) {
	line, err := p.input(context.Background())
	return textfile.Clean(line), err
}

func (p *plainLines) input(ctx context.Context) (string, error) {
	if p.pending == nil {
		read := make(chan lineOrError, 1)
		p.pending = read
		go func() {
			line, err := p.reader.ReadString('\n')
			if line != "" && errors.Is(err, io.EOF) {
				err = nil
			}
			read <- lineOrError{strings.TrimRight(line, "\r\n"), err}
		}()
	}
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case read := <-p.pending:
		p.pending = nil
		return read.line, read.err
	}
}
