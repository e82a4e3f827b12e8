package kernel

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-zeromq/zmq4"
)

func TestKernelInfo(t *testing.T) {
	reply, out := startKernel(t, nil).request("kernel_info_request", "{}")
	equal(t, "reply", []any{reply["status"], reply["protocol_version"], reply["language_info"].(object)["name"], kinds(out)},
		[]any{"ok", "5.4", "go", ""})
}

func TestControlAndHeartbeatAreServedWhileACellRuns(t *testing.T) {
	c := startKernel(t, fake{"wait": waits})
	equal(t, "an interrupt while idle", c.reply(c.control, c.send(c.control, "interrupt_request", "{}"))["status"], "ok")
	id := c.send(c.shell, "execute_request", cell("wait"))
	for c.read(c.iopub).parent != id { // until it is busy
	}

	heart := c.dial(c.conn.Heartbeat, zmq4.Req, "")
	c.write(heart, nil, []byte("ping"))
	echo, err := heart.RecvMsg()
	equal(t, "heartbeat", fmt.Sprintf("%q %v", echo.Frames, err), `["" "ping"] <nil>`)
	for _, kind := range []string{"kernel_info_request", "interrupt_request"} {
		equal(t, kind, c.reply(c.control, c.send(c.control, kind, "{}"))["status"], "ok")
	}
	equal(t, "the cell", c.reply(c.shell, id)["ename"], "Interrupted")
}

func TestShutdownEndsARunningCell(t *testing.T) {
	for _, restart := range []bool{false, true} {
		c := startKernel(t, fake{"wait": waits})
		c.send(c.shell, "execute_request", cell("wait"))
		c.read(c.iopub)
		id := c.send(c.control, "shutdown_request", fmt.Sprintf(`{"restart": %t}`, restart))
		equal(t, "reply", c.reply(c.control, id), object{"status": "ok", "restart": restart})
		c.published(id)
		<-c.ended
	}
}

func TestComms(t *testing.T) {
	c := startKernel(t, nil)
	reply, _ := c.request("comm_info_request", "{}")
	equalJSON(t, "comm_info", reply, `{"status": "ok", "comms": {}}`)
	out := c.published(c.send(c.shell, "comm_open", `{"comm_id": "c1", "target_name": "jupyter.widget"}`))
	equal(t, "answer", []any{kinds(out), out[0].content["comm_id"]}, []any{"comm_close", "c1"})
}

func TestCursorsCountCodePoints(t *testing.T) {
	c := startKernel(t, nil)
	for content, want := range map[string]string{
		`{"code": "😄 céu x", "cursor_pos": 4}`: "[CÉ] 2 4",
		`{"code": "😄 céu", "cursor_pos": 99}`:  "[CÉU] 2 5",
		`{"code": "😄 céu"}`:                    "[CÉU] 2 5",
		`{"code": "😄 céu", "cursor_pos": 2}`:   "[] 2 2",
		`{"code": "😄 céu", "cursor_pos": -1}`:  "[] 0 0",
	} {
		reply, _ := c.request("complete_request", content)
		equal(t, content, fmt.Sprint(reply["matches"], reply["cursor_start"], reply["cursor_end"]), want)
	}
}

func TestInspectionAndPager(t *testing.T) {
	c := startKernel(t, nil)
	const text = `{"text/plain": "func Compress()\n\nCompress packs."}`
	reply, _ := c.request("inspect_request", cell("lzw.Compress"))
	equalJSON(t, "known", reply, `{"status": "ok", "found": true, "metadata": {}, "data": `+text+`}`)
	reply, _ = c.request("inspect_request", cell("other"))
	equalJSON(t, "unknown", reply, `{"status": "ok", "found": false, "metadata": {}, "data": {}}`)
	for _, code := range []string{"lzw.Compress?", "?lzw.Compress\n", "lzw.Compress??"} {
		reply, _ = c.run(code)
		equalJSON(t, code, reply["payload"], `[{"source": "page", "start": 0, "data": `+text+`}]`)
	}
	reply, _ = c.run("x // why?")
	equalJSON(t, "a comment", reply["payload"], "[]")
}

func TestHistory(t *testing.T) {
	c := startKernel(t, fake{"6*7": answer})
	for _, code := range []string{"a := 1", "6*7", "a := 1", "b.c"} {
		c.run(code)
	}
	for query, want := range map[string]string{
		`"tail", "n": 1`: `[[1, 4, "b.c"]]`,
		`"tail", "n": 0`: `[]`,
		`"range", "start": 2, "stop": 4, "output": true`: `[[1, 2, ["6*7", "42"]], [1, 3, ["a := 1", null]]]`,
		`"range", "session": -1`:                         `[]`,
		`"search", "pattern": "a*"`:                      `[[1, 1, "a := 1"], [1, 3, "a := 1"]]`,
		`"search", "pattern": "a*", "unique": true`:      `[[1, 3, "a := 1"]]`,
		`"search", "pattern": "?.?"`:                     `[[1, 4, "b.c"]]`,
	} {
		reply, _ := c.request("history_request", `{"hist_access_type": `+query+`}`)
		equalJSON(t, query, reply["history"], want)
	}
}

func TestWrongRequestsGetAnError(t *testing.T) {
	c := startKernel(t, nil)
	for _, test := range []struct{ kind, content, cause string }{
		{"execute_request", `{"code": 7}`, "malformed execute_request"},
		{"complete_request", `{"cursor_pos": "end"}`, "malformed complete_request"},
		{"shutdown_request", `[]`, "malformed shutdown_request"},
		{"history_request", `{"hist_access_type": "head"}`, "not range, tail or search"},
		{"debug_request", `{}`, "does not serve debug_request"},
	} {
		reply, _ := c.request(test.kind, test.content)
		if cause, _ := reply["evalue"].(string); reply["status"] != "error" || !strings.Contains(cause, test.cause) {
			t.Errorf("%s %s: got %v, want an error with %q", test.kind, test.content, reply, test.cause)
		}
	}
}

// A client may send its first request the moment that it is greeted.
func TestGreetedClientMissesNothing(t *testing.T) {
	c := startKernel(t, nil)
	for range 100 {
		c.connect("quick")
		_, out := c.run("hello")
		equal(t, "what was published", kinds(out), "execute_input stream")
	}
}
