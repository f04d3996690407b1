package problem

import (
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

func TestASharedLogIsWrittenAndCopiedOnce(t *testing.T) {
	const rows, items = 1000, 50
	log := dist.Empirical{Samples: slices.Repeat([]float64{1, 2}, rows/2)}
	library := &static.Problem{Capacity: dist.Constant(9)}
	for i := range items {
		library.Items = append(library.Items, static.Item{Value: float64(i), Weight: log})
	}
	library.Items[1].Weight = dist.Shifted{Dist: log, Shift: 3}
	p, err := Wrap(library)
	if err != nil {
		t.Fatal(err)
	}
	text, err := p.Fingerprint()
	if err != nil || len(text) > 3*rows+100*items {
		t.Errorf("the fingerprint has %d bytes, and the error is %v", len(text), err)
	}
	copied, err := p.Copy()
	if err != nil {
		t.Fatal(err)
	}
	own := copied.Instance.Library().(*static.Problem).Items
	for i, item := range own {
		if item.Weight.Identity() != library.Items[i].Weight.Identity() {
			t.Errorf("the copy of item %d has another weight", i+1)
		}
	}
	first := &own[0].Weight.(dist.Empirical).Samples[0]
	if first == &log.Samples[0] || first != &own[items-1].Weight.(dist.Empirical).Samples[0] {
		t.Error("the copy's items do not share one log of their own")
	}
}
