package problem

import (
	"bytes"
	"strings"
	"testing"
)

func TestCalibrateIsPartOfAProblemAndOfItsCopy(t *testing.T) {
	const plan = "model = 'static-chance'\ncapacity = 35\nmax_overflow_probability = 0.05\n" +
		"item = [{ value = 1, estimate = 5 }]\n" +
		"[history]\nfile = 'log.csv'\ncolumn = 'took'\nestimate = 'planned'\n"
	const log = "planned,took\n2,1\n4,5\n8,9\n5,4\n10,14\n"
	var plain []byte
	for _, key := range []string{"", "calibrate = true\n"} {
		load(t, "p.toml", key+plan, "log.csv", log)
		p := reload(t)
		copied, err := p.Copy()
		if err != nil {
			t.Fatal(err)
		}
		own, _ := p.Fingerprint()
		ofCopy, _ := copied.Fingerprint()
		if !bytes.Equal(own, ofCopy) || bytes.Equal(own, plain) {
			t.Errorf("with %q the fingerprint is\n%s\nand that of the copy\n%s", key, own, ofCopy)
		}
		plain = own

		// Five items fit on the rows whatever they weigh, but not on new events.
		answer, err := p.Instance.Score(t.Context(), []int{5})
		if err != nil {
			t.Fatal(err)
		}
		wantPart(t, key, strings.Join(answer.Warnings, "\n"), "above the limit of 0.05")
		if refused := answer.Infeasible != nil; refused != (key != "") {
			t.Errorf("with %q the verdict is %v", key, answer.Infeasible)
		}
	}
}
