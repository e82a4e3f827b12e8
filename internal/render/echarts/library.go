// Package echarts brings the ECharts JavaScript library to a page, and turns
// go-echarts charts into HTML fragments that draw with it.
//
// The library is 1 MB, so a fragment never holds it. A host that sees a
// fragment for which [Needed] is true adds [Script] to the page once, before or
// after the fragment.
package echarts

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// The pinned library.
const (
	Version = "5.6.0"
	// Integrity is the hash of dist/echarts.min.js, as browsers check it.
	Integrity = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"
	// URL is where a page gets the library when there is no copy to put in it.
	URL = "https://cdn.jsdelivr.net/npm/echarts@" + Version + "/dist/echarts.min.js"
)

const (
	copyVariable = "LZWLAB_ECHARTS"
	npmPackage   = "echarts@" + Version
	npmTimeout   = 90 * time.Second
	maxLibrary   = 4 << 20 // four times the real size
)

// Copy returns the library, checked against its hash. It reads the file that
// LZWLAB_ECHARTS names (echarts.min.js, or npm's archive of the package), if
// that is set, or else the user's cache folder. The first time, it fills the
// cache with npm pack and says so in a line on notices.
func Copy(ctx context.Context, notices io.Writer) ([]byte, error) {
	if path := os.Getenv(copyVariable); path != "" {
		library, err := readCopy(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", copyVariable, err)
		}
		return library, nil
	}
	cached, cacheErr := cachePath()
	if cacheErr == nil {
		if library, err := readCopy(cached); err == nil {
			return library, nil
		}
	}
	npm, err := exec.LookPath("npm")
	if err != nil {
		return nil, errors.New("npm is not on PATH")
	}
	fmt.Fprintf(notices, "lzwlab: getting ECharts %s with npm pack, once, so that charts need no network\n", Version)
	library, err := pack(ctx, npm)
	if err != nil {
		return nil, err
	}
	if cacheErr == nil {
		cacheErr = store(cached, library)
	}
	if cacheErr != nil {
		fmt.Fprintf(notices, "lzwlab: cannot keep ECharts for next time: %v\n", cacheErr)
	}
	return library, nil
}

func cachePath() (string, error) {
	dir, err := os.UserCacheDir()
	return filepath.Join(dir, "lzwlab", "echarts-"+Version+".min.js"), err
}

// pack gets the library from the user's npm registry.
func pack(ctx context.Context, npm string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "lzwlab-echarts-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	ctx, cancel := context.WithTimeout(ctx, npmTimeout)
	defer cancel()
	// Without retries, a machine that is offline finds out at once.
	cmd := exec.CommandContext(ctx, npm, "pack", npmPackage, "--ignore-scripts", "--prefer-offline",
		"--fetch-retries=0", "--no-update-notifier", "--loglevel=error")
	cmd.Dir = dir
	cmd.WaitDelay = time.Second
	if out, err := cmd.CombinedOutput(); err != nil {
		if ctx.Err() != nil {
			err = ctx.Err()
		} else if line, _, _ := strings.Cut(strings.TrimSpace(string(out)), "\n"); line != "" {
			err = errors.New(strings.TrimSpace(line))
		}
		return nil, fmt.Errorf("npm pack failed: %w", err)
	}
	return readCopy(filepath.Join(dir, "echarts-"+Version+".tgz"))
}

// readCopy reads the library from a script or a .tgz archive, and checks it.
func readCopy(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var src io.Reader = file
	if strings.EqualFold(filepath.Ext(path), ".tgz") {
		if src, err = findInArchive(file); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	library, err := io.ReadAll(io.LimitReader(src, maxLibrary))
	if err != nil {
		return nil, err
	}
	// An editor or a checkout may have changed the line ends.
	library = bytes.ReplaceAll(library, []byte("\r\n"), []byte("\n"))
	sum := sha512.Sum384(library)
	if "sha384-"+base64.StdEncoding.EncodeToString(sum[:]) != Integrity {
		return nil, fmt.Errorf("%s is not echarts.min.js of ECharts %s: its hash differs", path, Version)
	}
	return library, nil
}

func findInArchive(src io.Reader) (io.Reader, error) {
	const name = "package/dist/echarts.min.js"
	unzipped, err := gzip.NewReader(src)
	if err != nil {
		return nil, err
	}
	archive := tar.NewReader(unzipped)
	for {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil, errors.New("the archive holds no " + name)
		case err != nil:
			return nil, err
		case header.Name == name:
			return archive, nil
		}
	}
}

// store writes the cache's file whole, since other processes may be reading it.
func store(path string, library []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), "echarts-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(library)
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
