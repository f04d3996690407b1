package problem

import (
	"fmt"
	"testing"
)

func TestALogOutOfOrderIsDoubted(t *testing.T) {
	const advice = `write date = "Done on" in [history]`
	for _, c := range []struct {
		name, keys string
		day        func(row int) int
		isDoubted  bool
	}{
		{"oldest first", "", func(row int) int { return row }, false},
		{"neighbours swapped", "", func(row int) int { return row ^ 1 }, false},
		{"one day", "", func(int) int { return 5 }, false},
		{"newest first", "", func(row int) int { return 27 - row }, true},
		{"shuffled", "", func(row int) int { return 11 * row % 28 }, true},
		{"two sorted halves", "", func(row int) int { return 2 * row % 28 }, true},
		{"newest first, with date", "date = 'Done on'\n", func(row int) int { return -row + 27 }, false},
	} {
		log := "procedure,minutes,Done on\n"
		for row := range 28 {
			log += fmt.Sprintf("hip,5,%d/01/2026\n", 1+c.day(row))
		}
		load(t, "p.toml", head+history+c.keys+hipItem, "log.csv", log)
		doubt := reload(t).DoubtOfOrder()
		if (doubt != nil) != c.isDoubted {
			t.Errorf("%s: the doubt is %v", c.name, doubt)
		} else if doubt != nil {
			wantPart(t, c.name, doubt.Error(), advice)
		}
	}
}
