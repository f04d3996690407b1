package manifest

import (
	"slices"
	"testing"
)

func TestAProgramIsAlsoLookedForUnderTheSystemsExtensions(t *testing.T) {
	got := programFiles("solver", []string{".EXE", ".BAT"})
	if want := []string{"solver", "solver.exe", "solver.bat"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
