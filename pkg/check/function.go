package check

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
)

// A function is a user's encoder or decoder, of any of the shapes that Pair lists.
type function struct {
	value reflect.Value
	// takesCodes and givesCodes report that a side is a list of codes, not bytes.
	takesCodes, givesCodes bool
}

// Data is what a function takes or gives. Only one of the fields is used.
type data struct {
	bytes []byte
	codes []int
}

var (
	errorType  = reflect.TypeFor[error]()
	readerType = reflect.TypeFor[io.Reader]()
	writerType = reflect.TypeFor[io.Writer]()
)

// newFunction checks the shape of f. Role is "encoder" or "decoder".
func newFunction(f any, role string) (*function, error) {
	value := reflect.ValueOf(f)
	if value.Kind() == reflect.Func && !value.IsNil() {
		t := value.Type()
		results := t.NumOut()
		if results > 0 && t.Out(results-1) == errorType {
			results--
		}
		if t.NumIn() == 2 && (t.In(0) == readerType && t.In(1) == writerType || t.In(0) == writerType && t.In(1) == readerType) {
			return &function{value: value}, nil
		}
		if t.NumIn() == 1 && results == 1 && !t.IsVariadic() {
			plain, packed := t.In(0), t.Out(0)
			if role == "decoder" {
				plain, packed = packed, plain
			}
			if isBytes(plain) && (isBytes(packed) || isCodes(packed)) {
				return &function{value: value, takesCodes: isCodes(t.In(0)), givesCodes: isCodes(t.Out(0))}, nil
			}
		}
	}
	want := "func(string) []int or func([]byte) []byte"
	if role == "decoder" {
		want = "func([]int) string or func([]byte) []byte"
	}
	return nil, fmt.Errorf("check: the %s must be a function such as %s, not %T", role, want, f)
}

func isBytes(t reflect.Type) bool {
	return t.Kind() == reflect.String || t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

func isCodes(t reflect.Type) bool {
	if t.Kind() != reflect.Slice || t.Elem().Size() < 2 {
		return false
	}
	zero := reflect.Zero(t.Elem())
	return zero.CanInt() || zero.CanUint()
}

// call gives the function a copy of in, and turns a panic into an error.
func (f *function) call(in data) (out data, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("panic: %v", reason)
		}
	}()
	t := f.value.Type()
	var written bytes.Buffer
	var args []reflect.Value
	for param := range t.Ins() {
		switch param {
		case readerType:
			args = append(args, reflect.ValueOf(bytes.NewReader(in.bytes)))
		case writerType:
			args = append(args, reflect.ValueOf(&written))
		default:
			args = append(args, toValue(in, param))
		}
	}
	results := f.value.Call(args)
	if n := len(results); n > 0 && t.Out(n-1) == errorType && !results[n-1].IsNil() {
		err = errors.New(results[n-1].Interface().(error).Error())
	}
	if len(args) == 2 {
		return data{bytes: written.Bytes()}, err
	}
	return fromValue(results[0]), err
}

func toValue(d data, t reflect.Type) reflect.Value {
	if isBytes(t) {
		return reflect.ValueOf(append(make([]byte, 0, len(d.bytes)), d.bytes...)).Convert(t)
	}
	list := reflect.MakeSlice(t, len(d.codes), len(d.codes))
	for i, code := range d.codes {
		list.Index(i).Set(reflect.ValueOf(code).Convert(t.Elem()))
	}
	return list
}

func fromValue(v reflect.Value) (d data) {
	switch {
	case v.Kind() == reflect.String:
		d.bytes = []byte(v.String())
	case isBytes(v.Type()):
		d.bytes = bytes.Clone(v.Bytes())
	default:
		for i := range v.Len() {
			d.codes = append(d.codes, int(v.Index(i).Convert(reflect.TypeFor[int]()).Int()))
		}
	}
	return d
}
