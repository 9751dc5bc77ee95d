//go:build !rates

package statistical

const wanted = false
