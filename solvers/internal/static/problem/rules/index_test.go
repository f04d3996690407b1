package rules

import "testing"

func TestRangeIsExactAmongABillionCopies(t *testing.T) {
	for _, want := range [][2]int{{0, MaxCopies - 1}, {1, 5}, {1, MaxCopies}, {7, 7}} {
		row := Row{Terms: []Term{{0, 1}}, Lo: float64(want[0]), Hi: float64(want[1])}
		if want[1] == MaxCopies-1 {
			row.Hi += 0.5
		}
		r := &Rules{Supply: []int{MaxCopies}, Rows: []Row{row}}
		if least, most := r.Range([]int{want[0]}, 0); [2]int{least, most} != want {
			t.Errorf("the range is %d to %d, want %v", least, most, want)
		}
	}
}
