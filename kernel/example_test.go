package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lzwlab/lzwlab/kernel"
)

// A program that Jupyter starts has the connection file's path for its argument.
func ExampleServe() {
	if err := kernel.Serve(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func ExampleServe_unsigned() {
	dir, err := os.MkdirTemp("", "kernel")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "connection.json")
	if err := os.WriteFile(path, []byte(`{"ip": "127.0.0.1", "key": ""}`), 0o600); err != nil {
		log.Fatal(err)
	}
	fmt.Println(errors.Unwrap(kernel.Serve(context.Background(), path)))
	// Output: key is empty, and the kernel runs nothing that is unsigned
}
