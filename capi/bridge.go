//go:build cgo

package main

import "errors"

// bridge answers a request of the Python package.
func bridge([]byte) ([]byte, error) { return nil, errors.New("unknown request") }
