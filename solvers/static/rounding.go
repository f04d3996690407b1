package static

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// offerAt offers the vector whose free counts are extra(j) above their least.
func (t *tree) offerAt(extra func(j int) int32) bool {
	t.vector = append(t.vector[:0], t.fixed...)
	gross := t.baseValue
	for j, s := range t.region.Free {
		more := extra(j)
		if gross += float64(more) * t.values[s.Type]; s.Lo+more > 0 {
			t.vector = append(t.vector, load.Term{Type: int(s.Type), Count: int(s.Lo + more)})
		}
	}
	return gross > t.value.Lo && t.worth(gross, t.bounder.Floor(t.vector)) > t.value.Lo && t.offer(t.vector, gross)
}

// tryRounding offers the program's solution rounded to the nearest counts and rounded down, and now and then repairs it.
func (t *tree) tryRounding() {
	for _, bias := range [2]float64{0.5, 1e-6} {
		t.offerAt(func(j int) int32 { return int32(t.program.X[j] + bias) })
	}
	if t.series == nil && t.nodes >= t.nextRepair { // with a series, the tangents are too rough to rate by
		t.nextRepair = t.nodes + 1 + min(t.nodes/8, 16)
		t.repair()
	}
}

// repair rounds up to three fractional counts every way, and then changes any one count by one to
// make up the difference. It offers the vector that the tangents rate highest.
func (t *tree) repair() {
	free, x := t.region.Free, t.program.X
	fractional := make([]int, 0, 3)
	floored, flooredValue := t.region.Origin, t.baseValue
	for j, s := range free {
		whole := math.Floor(x[j] + 1e-6)
		floored.Add(whole, &t.features[s.Type])
		if flooredValue += whole * t.values[s.Type]; x[j]-whole > 1e-6 && len(fractional) < cap(fractional) {
			fractional = append(fractional, j)
		}
	}
	rounded := func(ups, j int) int32 {
		extra := int32(x[j] + 1e-6)
		for bit, column := range fractional {
			if column == j {
				extra += int32(ups >> bit & 1)
			}
		}
		return extra
	}
	best, bestUps, bestColumn, bestChange := t.value.Lo, 0, -1, int32(0)
	for ups := range 1 << len(fractional) {
		at, gross := floored, flooredValue
		for bit, j := range fractional {
			at.Add(float64(ups>>bit&1), &t.features[free[j].Type])
			gross += float64(ups>>bit&1) * t.values[free[j].Type]
		}
		change := int32(math.Copysign(1, t.here.at[relax.Mean]-at[relax.Mean]))
		for j, s := range free {
			if extra := rounded(ups, j) + change; extra >= 0 && extra <= s.Hi-s.Lo {
				t.rated = at
				t.rated.Add(float64(change), &t.features[s.Type])
				if rating := t.rate(&t.rated, gross+float64(change)*t.values[s.Type]); rating > best {
					best, bestUps, bestColumn, bestChange = rating, ups, j, change
				}
			}
		}
	}
	if bestColumn >= 0 {
		t.offerAt(func(j int) int32 {
			if j == bestColumn {
				return rounded(bestUps, j) + bestChange
			}
			return rounded(bestUps, j)
		})
	}
}

// rate estimates the objective from the features alone.
func (t *tree) rate(at *relax.Point, gross float64) float64 {
	plane := t.bounder.Tangent(at)
	return t.worth(gross, plane.At(at))
}

// worth returns the objective at a given risk.
func (t *tree) worth(gross, risk float64) float64 {
	switch {
	case t.model == Broken:
		return gross * (1 - risk)
	case t.model == Recourse:
		return gross - risk
	case risk <= t.level:
		return gross
	}
	return 0
}
