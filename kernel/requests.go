package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/lzwlab/lzwlab/internal/base/version"
	"github.com/lzwlab/lzwlab/kernel/internal/zsock"
)

// A request is a message on the shell or the control channel.
type request struct {
	*message
	peer    *zsock.Peer
	control bool
	arrived time.Time
}

// parse fills in the fields of content that the message has.
func (m *message) parse(content any) error {
	if m.tooLarge {
		return errTooLarge
	}
	if err := json.Unmarshal(m.content, content); err != nil {
		return fmt.Errorf("malformed %s: %w", m.kind, err)
	}
	return nil
}

// handle is the one place that says busy, replies, and says idle.
func (k *kernel) handle(r *request) {
	ctx := k.ctx
	if !r.control { // before "busy", which a client may answer with an interrupt
		var release func()
		ctx, release = k.interruptible()
		defer release()
	}
	k.publish(r.message, "status", object{"execution_state": "busy"})
	reply, err := k.answer(ctx, r)
	if err != nil {
		reply = failure("KernelError", err.Error(), []string{err.Error()})
	}
	if name, ok := strings.CutSuffix(r.kind, "_request"); ok {
		if reply["status"] == nil {
			reply["status"] = "ok"
		}
		k.send(r.peer, r, name+"_reply", reply)
	}
	k.publish(r.message, "status", object{"execution_state": "idle"})
	if r.kind == "shutdown_request" && err == nil {
		k.stop()
	}
}

// answer returns the content of the reply to r, in which the status may be left out.
func (k *kernel) answer(ctx context.Context, r *request) (object, error) {
	switch r.kind {
	case "kernel_info_request":
		return kernelInfo(), nil
	case "interrupt_request":
		k.interrupt()
		return object{}, nil
	case "shutdown_request":
		var content struct{ Restart bool }
		err := r.parse(&content)
		return object{"restart": content.Restart}, err
	case "comm_info_request":
		return object{"comms": object{}}, nil
	case "comm_open":
		return nil, k.refuseComm(r)
	}
	if !r.control { // the rest take their turn with the cells
		switch r.kind {
		case "execute_request":
			return k.execute(ctx, r)
		case "complete_request":
			return k.complete(ctx, r)
		case "inspect_request":
			return k.inspect(ctx, r)
		case "is_complete_request":
			return isComplete(r)
		case "history_request":
			return k.history.answer(r)
		}
	}
	return nil, fmt.Errorf("the kernel does not serve %s on this channel", r.kind)
}

func failure(name, value string, traceback []string) object {
	return object{"status": "error", "ename": name, "evalue": value, "traceback": traceback}
}

// refuseComm closes a comm at once, as the protocol asks of a kernel that lacks its target.
func (k *kernel) refuseComm(r *request) error {
	var content struct {
		ID string `json:"comm_id"`
	}
	if err := r.parse(&content); err != nil {
		return err
	}
	k.publish(r.message, "comm_close", object{"comm_id": content.ID, "data": object{}})
	return nil
}

func kernelInfo() object {
	goVersion := strings.TrimPrefix(runtime.Version(), "go")
	return object{
		"protocol_version":       protocolVersion,
		"implementation":         "lzwlab",
		"implementation_version": version.String(),
		"language_info": object{
			"name":            "go",
			"version":         goVersion,
			"mimetype":        "text/x-go",
			"file_extension":  ".go",
			"pygments_lexer":  "go",
			"codemirror_mode": "go",
		},
		"banner":             fmt.Sprintf("lzwlab %s: Go %s, with the lab's packages built in. Run %%help for the commands.", version.String(), goVersion),
		"debugger":           false,
		"supported_features": []string{},
		"help_links": []object{
			{"text": "Go language", "url": "https://go.dev/ref/spec"},
			{"text": "Go standard library", "url": "https://pkg.go.dev/std"},
		},
	}
}
