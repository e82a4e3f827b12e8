package ipynb

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

const clean = `{
 "cells": [
  {"cell_type": "markdown", "id": "cell-1", "metadata": {"mine": {"big": 12345678901234567890}},
   "attachments": {"é.png": {"image/png": "AAAA"}}, "source": ["# Café\n", "$x^2$"]},
  {"cell_type": "raw", "id": "cell-2", "metadata": {"format": "text/latex"}, "source": ["<raw>"]},
  {"cell_type": "code", "id": "cell-3", "metadata": {"tags": ["parameters"]}, "execution_count": 2,
   "outputs": [{"output_type": "stream", "name": "stdout", "text": ["1\n", "2"]},
    {"output_type": "execute_result", "execution_count": 2, "data": {"text/plain": "3"}, "metadata": {}},
    {"output_type": "error", "ename": "panic", "evalue": "no", "traceback": []}], "source": ["var a = 1\n", "a"]}
 ],
 "metadata": {"unknown": [1, null]},
 "nbformat": 4, "nbformat_minor": 5
}`

func rewrite(t *testing.T, text string) string {
	t.Helper()
	nb, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	out, err := nb.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestEverythingIsKept(t *testing.T) {
	out := rewrite(t, strings.Replace(clean, `"cell_type": "raw",`, `"cell_type": "raw", "stray": "here",`, 1))
	for _, want := range []string{"12345678901234567890", `"é.png"`, "$x^2$", "<raw>", "text/latex", `"unknown"`, `"stray": "here"`, `"evalue": "no"`} {
		if !strings.Contains(out, want) {
			t.Errorf("%s was lost:\n%s", want, out)
		}
	}
}

func TestEveryWayOfSavingGivesTheSameNotebook(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"byte-order mark":  "\uFEFF" + clean,
		"UTF-16":           wide,
		"CRLF in the file": strings.ReplaceAll(clean, "\n", "\r\n"),
		"CRLF in a cell":   strings.Replace(clean, `a = 1\n`, `a = 1\r\n`, 1),
		"source as string": strings.Replace(clean, `["var a = 1\n", "a"]`, `"var a = 1\na"`, 1),
		"4.0 without ids":  strings.NewReplacer(`"id": "cell-1",`, "", `"id": "cell-2",`, "", `"id": "cell-3",`, "", `minor": 5`, `minor": 0`).Replace(clean),
		"bad ids":          strings.NewReplacer(`"cell-2"`, `"cell-1"`, `"cell-3"`, `"a b"`).Replace(clean),
	} {
		if got, want := rewrite(t, text), rewrite(t, clean); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestFaultsNameTheCauseAndThePlace(t *testing.T) {
	cells := func(list string) string { return `{"nbformat": 4, "cells": [` + list + `]}` }
	const fine = `{"cell_type": "raw", "source": ""}`
	for _, c := range [][2]string{
		{" \n", "the file is empty"},
		{"package main", "line 1, column 1: not a notebook"},
		{"<!DOCTYPE html>", "looks like a web page"},
		{`{"a": 1}`, `no "nbformat"`},
		{`{"nbformat": 3, "worksheets": []}`, `"nbformat" is 3`},
		{`{"nbformat": 4}`, `"cells" is missing`},
		{`{"nbformat": 4, "cells": {}}`, `"cells" must be a list`},
		{"{\n \"cells\": [,]}", "line 2, column 12: broken JSON: "},
		{"{\n \"cells\": [", "line 2, column 12: broken JSON: the file ends too early"},
		{"{“cells”: []}", "line 1, column 2: broken JSON: the character U+201C '“' is out of place"},
		{"{\n<<<<<<< HEAD\n", "line 2, column 1: broken JSON: an unresolved merge conflict"},
		{"{\"cells\": [],\n\"cells\": []}", `line 2, column 1: the key "cells" is given twice`},
		{`{"a":` + strings.Repeat("[", 1e6), "line 1, column 205: the JSON is nested deeper than the limit of 200"},
		{cells(fine + `, 7`), "cell 2: it must be a JSON object"},
		{cells(`{"cell_type": "heading"}`), `cell 1: "cell_type" is "heading"`},
		{cells(`{"cell_type": "code", "source": [1]}`), `cell 1: "source" must be a string or a list of strings`},
		{cells(`{"cell_type": "code", "source": "", "metadata": {"tags": "x"}}`), `cell 1: "tags"`},
		{cells(`{"cell_type": "code", "source": "", "outputs": [{}]}`), `cell 1: output 1: "output_type" is missing`},
		{cells(strings.Repeat(fine+",", MaxCells) + fine), "more cells than the limit"},
		{strings.Repeat(" ", MaxSize+1), "larger than the limit of 64 MiB"},
	} {
		if _, err := Parse([]byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("Parse(%.60q) = %v, want %s", c[0], err, c[1])
		}
	}
}

func TestCheckGo(t *testing.T) {
	for metadata, want := range map[string]string{
		`{}`: "<nil>",
		`{"kernelspec": {"name": "gonb", "language": "Go"}}`:                      "<nil>",
		`{"kernelspec": {"name": "python3"}}`:                                     "Python notebook (metadata.kernelspec.name",
		`{"language_info": {"name": "rust"}}`:                                     `language is "rust" (metadata.language_info.name`,
		`{"kernelspec": {"language": "go"}, "language_info": {"name": "python"}}`: "language is unclear",
	} {
		nb, err := Parse([]byte(`{"nbformat": 4, "cells": [], "metadata": ` + metadata + `}`))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(nb.CheckGo()); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", metadata, got, want)
		}
	}
}

func TestJupyterFindsTheOutputValid(t *testing.T) {
	python := testenv.Tool(t, "python3")
	if exec.Command(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('nbformat'))").Run() != nil {
		testenv.Missing(t, "python3 has no nbformat module")
	}
	cmd := exec.Command(python, "-W", "error", "-c", "import json, nbformat, sys; nbformat.validate(json.load(sys.stdin.buffer))")
	cmd.Stdin = strings.NewReader(rewrite(t, strings.Replace(clean, `"id": "cell-2",`, `"outputs": [], "stray": 1,`, 1)))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{clean, `{"nbformat":4,"cells":[{"cell_type":"code","source":null,"x":"\\"}]}`, `{"a":[[:`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		nb, err := Parse(data)
		if err != nil {
			return
		}
		_ = nb.CheckGo()
		first, err := nb.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		if second := rewrite(t, string(first)); !bytes.Equal(first, []byte(second)) {
			t.Errorf("a second pass changes the notebook:\n%s\n%s", first, second)
		}
	})
}
