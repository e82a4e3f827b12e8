package kernel

import (
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestConnectionFiles(t *testing.T) {
	const good = `{"ip": "127.0.0.1", "key": "k", "shell_port": 1, "control_port": 2, "stdin_port": 3, "iopub_port": 4, "hb_port": 5`
	for ending, cause := range map[string]string{
		`}`: "",
		`, "signature_scheme": "hmac-sha512", "kernel_name": "lzwlab"}`: "",
		``:                                  "is not a Jupyter connection file",
		`, "key": ""}`:                      "runs nothing that is unsigned",
		`, "ip": ""}`:                       "ip is missing",
		`, "transport": "udp"}`:             "not tcp or ipc",
		`, "signature_scheme": "hmac-md5"}`: "not hmac-sha256",
		`, "hb_port": 0}`:                   "hb_port is 0",
		`, "curve_secretkey": "s"}`:         "CurveZMQ",
	} {
		path := filepath.Join(t.TempDir(), "kernel.json")
		if err := os.WriteFile(path, []byte(good+ending), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := readConnection(path)
		if (err == nil) != (cause == "") || err != nil && !strings.Contains(err.Error(), cause) {
			t.Errorf("with %s: got %v, want %q", ending, err, cause)
		}
	}
}

func TestAddresses(t *testing.T) {
	for c, want := range map[connection]string{
		{Transport: "tcp", IP: "127.0.0.1"}: "tcp 127.0.0.1:9",
		{Transport: "tcp", IP: "::1"}:       "tcp [::1]:9",
		{Transport: "tcp", IP: "0.0.0.0"}:   "tcp4 0.0.0.0:9",
		{Transport: "ipc", IP: "kernel"}:    "unix kernel-9",
	} {
		network, address := c.address(9)
		equal(t, c.IP, network+" "+address, want)
	}
}

func TestTakenPortIsNamed(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	conn := testConnection
	conn.Transport, conn.IP, conn.IOPub = "tcp", "127.0.0.1", taken.Addr().(*net.TCPAddr).Port
	err = newKernel(t.Context(), conn, t.Output()).run(conn, nil)
	if err == nil || !strings.Contains(err.Error(), "iopub") || !strings.Contains(err.Error(), strconv.Itoa(conn.IOPub)) {
		t.Errorf("got %v, want the channel and the port", err)
	}
}
