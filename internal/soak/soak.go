// Package soak sets how many rounds the seeded property tests run.
package soak

import (
	"os"
	"strconv"
	"testing"
)

// shortDivisor is how many times fewer rounds run under go test -short.
const shortDivisor = 5

// Rounds returns the number of rounds for a test that usually runs the given number.
// The environment variable SKP_SOAK multiplies it, and go test -short divides it.
func Rounds(usual int) int {
	factor, err := strconv.Atoi(os.Getenv("SKP_SOAK"))
	if err == nil && factor > 0 {
		return usual * factor
	}
	if testing.Short() {
		return max(usual/shortDivisor, 1)
	}
	return usual
}
