package kernel

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/render/host"
	"github.com/lzwlab/lzwlab/internal/session"
)

var answer = shows(session.Output{Kind: session.Result, Data: host.Text("42")})

func panics(context.Context, session.Handler) error {
	return &session.Error{Name: session.Panic, Message: "oops", Traceback: []string{"panic: oops"}}
}

func waits(ctx context.Context, _ session.Handler) error {
	<-ctx.Done()
	return &session.Error{Name: session.Interrupted, Traceback: []string{"interrupted"}}
}

func TestOutputsKeepTheirOrder(t *testing.T) {
	c := startKernel(t, fake{"all": shows(
		session.Output{Kind: session.Stdout, Text: "céu <b>\n"},
		session.Output{Kind: session.Update, ID: "bar", Data: host.Text("0%")},
		session.Output{Kind: session.Stderr, Text: "careful"},
		session.Output{Kind: session.Update, ID: "bar", Data: host.Text("50%")},
		session.Output{Kind: session.Clear, Wait: true},
		session.Output{Kind: session.Update, ID: "bar", Data: host.Text("100%")},
		session.Output{Kind: session.Result, Data: host.Text("42")},
	)})
	// The second run starts with a new display: the front end has removed the first run's.
	for count := 1; count <= 2; count++ {
		reply, out := c.run("all")
		equalJSON(t, "reply", reply, fmt.Sprintf(`{"status": "ok", "execution_count": %d, "payload": [], "user_expressions": {}}`, count))
		equal(t, "messages", kinds(out), "execute_input stream display_data stream update_display_data clear_output display_data execute_result")
		equalJSON(t, "stdout", out[1].content, `{"name": "stdout", "text": "céu <b>\n"}`)
		equalJSON(t, "stderr", out[3].content, `{"name": "stderr", "text": "careful"}`)
		equalJSON(t, "update", out[4].content, `{"data": {"text/plain": "50%"}, "metadata": {}, "transient": {"display_id": "bar"}}`)
		equalJSON(t, "clear", out[5].content, `{"wait": true}`)
		equal(t, "the result's count", out[7].content["execution_count"], float64(count))
	}
}

func TestOutputThatJSONCannotHoldIsReported(t *testing.T) {
	c := startKernel(t, fake{"nan": shows(session.Output{Kind: session.Display, Data: object{"application/json": math.NaN()}})})
	_, out := c.run("nan")
	equal(t, "messages", kinds(out), "execute_input stream")
	equal(t, "notice", strings.HasPrefix(out[1].content["text"].(string), "cannot send display_data: "), true)
}

func TestNextInputReplacesTheCell(t *testing.T) {
	reply, out := startKernel(t, fake{"%load": shows(session.Output{Kind: session.NextInput, Text: "x := 1"})}).run("%load")
	equal(t, "messages", kinds(out), "execute_input")
	equalJSON(t, "payload", reply["payload"], `[{"source": "set_next_input", "text": "x := 1", "replace": true}]`)
}

func TestSilentCellsLeaveNoTrace(t *testing.T) {
	c := startKernel(t, fake{"fail": panics})
	for code, status := range map[string]string{"print": "ok", "fail": "error"} {
		reply, out := c.request("execute_request", fmt.Sprintf(`{"code": %q, "silent": true}`, code))
		equal(t, code, []any{reply["status"], reply["execution_count"], kinds(out)}, []any{status, 0.0, ""})
	}
	reply, out := c.request("execute_request", `{"code": "print", "store_history": false}`)
	equal(t, "unstored", []any{reply["execution_count"], kinds(out)}, []any{0.0, "execute_input stream"})
}

func TestUserExpressions(t *testing.T) {
	c := startKernel(t, fake{"6*7": answer, "fail": panics})
	reply, _ := c.request("execute_request", `{"code": "", "user_expressions": {"a": "6*7", "b": "fail"}}`)
	equalJSON(t, "values", reply["user_expressions"], `{
		"a": {"status": "ok", "data": {"text/plain": "42"}, "metadata": {}},
		"b": {"status": "error", "ename": "Panic", "evalue": "oops", "traceback": ["panic: oops"]}}`)
}

func TestStopOnError(t *testing.T) {
	for stop, want := range map[bool]string{true: "aborted", false: "ok"} {
		queued := make(chan struct{})
		c := startKernel(t, fake{"fail": func(ctx context.Context, h session.Handler) error {
			<-queued
			return panics(ctx, h)
		}})
		failing := c.send(c.shell, "execute_request", fmt.Sprintf(`{"code": "fail", "stop_on_error": %t}`, stop))
		behind := c.send(c.shell, "execute_request", cell("behind"))
		info := c.send(c.shell, "kernel_info_request", "{}")
		for c.read(c.iopub); len(c.queue) < 2; {
			runtime.Gosched()
		}
		close(queued)
		equalJSON(t, "failure", c.reply(c.shell, failing),
			`{"status": "error", "execution_count": 1, "ename": "Panic", "evalue": "oops", "traceback": ["panic: oops"]}`)
		equal(t, "messages", kinds([]received{c.read(c.iopub), c.read(c.iopub)}), "execute_input error")
		equal(t, "the cell behind", c.reply(c.shell, behind)["status"], want)
		equal(t, "another request behind", c.reply(c.shell, info)["status"], "ok")
		reply, _ := c.run("later")
		equal(t, "a later cell", reply["status"], "ok")
	}
}

func TestInput(t *testing.T) {
	first := startKernel(t, fake{"read": func(ctx context.Context, h session.Handler) error {
		text := "no input"
		if h.Input != nil {
			text = fmt.Sprint(h.Input(ctx, session.Prompt{Text: "Key: ", Password: true}))
		}
		h.Output(session.Output{Kind: session.Stdout, Text: text})
		return nil
	}})
	c := *first
	c.connect("second")
	first.iopub.Close()
	for _, test := range []struct{ reply, want string }{
		{`{"value": "céu"}`, "céu<nil>"},
		{`{"value": "\u0004"}`, "EOF"},
		{`{"value": 7}`, "malformed input_reply"},
		{"", "context canceled"},
	} {
		id := c.send(c.shell, "execute_request", `{"code": "read", "allow_stdin": true}`)
		equalJSON(t, "question", c.reply(c.stdin, id), `{"prompt": "Key: ", "password": true}`)
		if test.reply == "" {
			c.send(c.control, "interrupt_request", "{}")
		} else {
			c.send(c.stdin, "input_reply", test.reply)
		}
		c.reply(c.shell, id)
		if got := c.published(id)[1].content["text"].(string); !strings.HasPrefix(got, test.want) {
			t.Errorf("after %s the cell read %q, want %q", test.reply, got, test.want)
		}
	}
	_, out := c.run("read")
	equal(t, "without allow_stdin", out[1].content["text"], "no input")
}

func TestBackgroundOutputGoesUnderTheLastCell(t *testing.T) {
	c := startKernel(t, nil)
	_, out := c.run("go work()")
	c.request("kernel_info_request", "{}")
	c.background(session.Output{Kind: session.Stdout, Text: "late"})
	equal(t, "text", c.reply(c.iopub, out[0].parent)["text"], "late")
}

// The flood is twice what a peer's queue holds, so the cell has to wait for the reader.
func TestFloodArrivesWholeAndInOrder(t *testing.T) {
	const batches = 256
	batch := func(i int) string { return fmt.Sprint(i, strings.Repeat("x", 64<<10)) }
	c := startKernel(t, fake{"flood": func(_ context.Context, h session.Handler) error {
		for i := range batches {
			h.Output(session.Output{Kind: session.Stdout, Text: batch(i)})
		}
		return nil
	}})
	out := c.published(c.send(c.shell, "execute_request", cell("flood")))[1:]
	equal(t, "messages", len(out), batches)
	for i, m := range out {
		if m.content["text"] != batch(i) {
			t.Fatalf("batch %d is out of place", i)
		}
	}
}
