package kernel

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/session"
	"github.com/lzwlab/lzwlab/kernel/internal/zsock"
)

func TestOnlySignedMessagesRunAndEachOnce(t *testing.T) {
	runs := make(chan bool, 100)
	c := startKernel(t, fake{"count": func(context.Context, session.Handler) error {
		runs <- true
		return nil
	}})
	id, header := c.header("execute_request")
	good := signed(testKey, header, "{}", "{}", cell("count"))
	with := func(i int, frame string) [][]byte { return slices.Replace(slices.Clone(good), i, i+1, []byte(frame)) }
	bad := [][][]byte{
		with(1, ""),
		with(1, string(good[1][:32])),
		with(4, `{"changed": true}`),
		with(0, "no delimiter"),
		good[:5],
		good[:1],
		{nil},
		signed("another key", header, "{}", "{}", cell("count")),
		signed("", header, "{}", "{}", cell("count")),
		signed(testKey, header, "{}", "{}", "{not JSON"),
		signed(testKey, "[]", "{}", "{}", cell("count")),
		signed(testKey, "{}", "{}", "{}", cell("count")),
	}
	for _, frames := range bad {
		c.write(c.shell, frames...)
		c.write(c.control, frames...)
		c.write(c.stdin, frames...)
	}
	c.write(c.shell, good...)
	c.write(c.shell, good...)
	c.reply(c.shell, id)
	c.request("kernel_info_request", "{}") // whose reply comes next only if the repeat got none
	c.reply(c.control, c.send(c.control, "kernel_info_request", "{}"))
	equal(t, "runs", len(runs), 1)
}

func TestMessagePastTheLimitIsRefusedWithAReply(t *testing.T) {
	c := startKernel(t, nil)
	huge := `{"code": "` + strings.Repeat("x", maxMessage) + `"}`
	_, header := c.header("execute_request")
	c.write(c.shell, signed("another key", header, "{}", "{}", huge)...)

	reply, out := c.request("execute_request", huge)
	equal(t, "cause", reply["evalue"], fmt.Sprintf("the message is larger than the kernel's limit of %d MiB", maxMessage>>20))
	equal(t, "messages", kinds(out), "error")

	id, header := c.header("execute_request")
	c.write(c.shell, append(signed(testKey, header, "{}", "{}", cell("small")), []byte(huge))...)
	equal(t, "with a huge buffer", c.reply(c.shell, id)["evalue"], reply["evalue"])

	reply, _ = c.run("next")
	equal(t, "the next cell", reply["status"], "ok")
}

var testConnection = connection{Key: testKey, Scheme: "hmac-sha256"}

// FuzzDecode takes frames that line ends set apart. Whatever decodes must have been signed.
func FuzzDecode(f *testing.F) {
	good := signed(testKey, `{"msg_type": "execute_request"}`, "{}", "{}", cell("1"))
	f.Add(bytes.Join(good, []byte("\n")))
	f.Add(bytes.Join(slices.Concat([][]byte{[]byte("route")}, good, good), []byte("\n")))
	f.Add([]byte("<IDS|MSG>\n\n{}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		frames := bytes.Split(data, []byte("\n"))
		check := func(m *message, err error) {
			if err == nil && !bytes.Contains(data, good[1]) {
				t.Errorf("decoded a %s that nobody signed", m.kind)
			}
		}
		check(newCodec(testConnection).decode(frames))
		rest := newCodec(testConnection).decodeOversize(frames[:len(frames)-1], check)
		_, _ = rest.Write(frames[len(frames)-1])
		rest.Close()
	})
}

// FuzzRequest signs its input, so that it reaches the handlers.
func FuzzRequest(f *testing.F) {
	f.Add("execute_request", `{"cellId": "a", "deletedCells": ["b"]}`, `{"code": "x?", "user_expressions": {"a": "b"}}`)
	f.Add("complete_request", "{}", `{"code": "😄 a", "cursor_pos": 3}`)
	f.Add("inspect_request", "null", `{"code": "a", "cursor_pos": -4}`)
	f.Add("is_complete_request", "{}", `{"code": "for {"}`)
	f.Add("history_request", "{}", `{"hist_access_type": "search", "pattern": "[*", "n": 2, "unique": true}`)
	f.Add("comm_open", "{}", `{"comm_id": "c"}`)
	f.Fuzz(func(t *testing.T, kind, metadata, content string) {
		k := newKernel(t.Context(), testConnection, io.Discard)
		k.session, k.iopub = fake{}, &zsock.Socket{}
		k.history.add(1, "earlier")
		m, err := k.codec.decode(signed(testKey, fmt.Sprintf(`{"msg_type": %q}`, kind), "{}", metadata, content))
		if err != nil {
			return
		}
		reply, _ := k.answer(t.Context(), &request{message: m})
		if _, err := k.codec.encode(nil, m, "reply", reply); err != nil {
			t.Error(err)
		}
	})
}
