package rules

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// randomRules draws rules of every kind. The coefficients are halves, so their sums are exact.
func randomRules(rng *rand.Rand) *Rules {
	types := 2 + rng.IntN(3)
	r := &Rules{}
	for range types {
		r.Supply = append(r.Supply, rng.IntN(7))
	}
	if rng.IntN(2) == 0 {
		r.Least = make([]int, types)
		r.Least[rng.IntN(types)] = rng.IntN(4)
	}
	link := func() Link {
		order := rng.Perm(types)
		return Link{order[0], order[1]}
	}
	for range rng.IntN(3) {
		r.Requires = append(r.Requires, link())
	}
	for range rng.IntN(2) {
		r.Excludes = append(r.Excludes, link())
	}
	for range rng.IntN(3) {
		least := float64(rng.IntN(12) - 4)
		row := Row{Lo: least, Hi: least + float64(rng.IntN(6))}
		switch rng.IntN(3) {
		case 0:
			row.Lo = math.Inf(-1)
		case 1:
			row.Hi = math.Inf(1)
		}
		for _, i := range rng.Perm(types)[:1+rng.IntN(types)] {
			row.Terms = append(row.Terms, Term{i, []float64{-2, -0.5, 1, 1.5, 3}[rng.IntN(5)]})
		}
		r.Rows = append(r.Rows, row)
	}
	return r
}

// randomBox draws a box within the supplies.
func randomBox(rng *rand.Rand, r *Rules) (lo, hi []int) {
	for _, supply := range r.Supply {
		a, b := rng.IntN(supply+1), rng.IntN(supply+1)
		lo, hi = append(lo, min(a, b)), append(hi, max(a, b))
	}
	return lo, hi
}

func rowHolds(row Row, counts []int) bool {
	sum := 0.0
	for _, term := range row.Terms {
		sum += term.Coefficient * float64(counts[term.Type])
	}
	return row.Lo <= sum && sum <= row.Hi
}

// meets states the rules directly, with none of the package's code.
func meets(r *Rules, counts []int) bool {
	ok := true
	for i, least := range r.Least {
		ok = ok && counts[i] >= least
	}
	for _, link := range r.Requires {
		ok = ok && (counts[link.Type] == 0 || counts[link.Other] >= 1)
	}
	for _, link := range r.Excludes {
		ok = ok && counts[link.Type]*counts[link.Other] == 0
	}
	for _, row := range r.Rows {
		ok = ok && rowHolds(row, counts)
	}
	return ok
}

// vectorsOf lists every vector of a box.
func vectorsOf(lo, hi []int) [][]int {
	if len(lo) == 0 {
		return [][]int{nil}
	}
	var vectors [][]int
	for _, rest := range vectorsOf(lo[1:], hi[1:]) {
		for count := lo[0]; count <= hi[0]; count++ {
			vectors = append(vectors, append([]int{count}, rest...))
		}
	}
	return vectors
}

func allowedIn(r *Rules, lo, hi []int) [][]int {
	return slices.DeleteFunc(vectorsOf(lo, hi), func(counts []int) bool { return !meets(r, counts) })
}

func allowedBy(r *Rules) [][]int { return allowedIn(r, make([]int, len(r.Supply)), r.Supply) }

func TestAllowsAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 18))
	for range soak.Rounds(1000) {
		r := randomRules(rng)
		for _, counts := range vectorsOf(randomBox(rng, r)) {
			if got, want := r.Allows(counts), meets(r, counts); got != want {
				t.Fatalf("%+v: Allows(%v) = %v, want %v", r, counts, got, want)
			}
		}
	}
}

func TestNarrowingAndItsInequalitiesKeepEveryAllowedVector(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 18))
	for range soak.Rounds(5000) {
		r := randomRules(rng)
		lo, hi := randomBox(rng, r)
		allowed := allowedIn(r, lo, hi)
		if len(allowed) == 0 {
			continue
		}
		if !r.Possible(lo, hi) || !r.Narrow(lo, hi) {
			t.Fatalf("%+v: a box that holds %v is called empty", r, allowed[0])
		}
		if kept := allowedIn(r, lo, hi); !slices.EqualFunc(kept, allowed, slices.Equal) {
			t.Fatalf("%+v: the narrowed box %v to %v holds %v, want %v", r, lo, hi, kept, allowed)
		}
		for rule := range r.count() {
			row, cuts := r.inequality(rule, lo, hi, new([2]Term))
			for _, counts := range allowed {
				if cuts && !rowHolds(row, counts) {
					t.Fatalf("%+v: %+v cuts off %v", r, row, counts)
				}
			}
		}
	}
}

func TestManyCopiesRequireOnlyOne(t *testing.T) {
	r := &Rules{Supply: []int{9, 9}, Requires: []Link{{Type: 0, Other: 1}}}
	lo, hi := []int{5, 0}, []int{9, 9}
	if !r.Narrow(lo, hi) || !slices.Equal(lo, []int{5, 1}) || !slices.Equal(hi, []int{9, 9}) {
		t.Errorf("the box is %v to %v, want [5 1] to [9 9]", lo, hi)
	}
}

func TestRangeIsExactlyTheAllowedCounts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 18))
	for range soak.Rounds(1000) {
		r := randomRules(rng)
		allowed := allowedBy(r)
		if len(allowed) == 0 {
			continue
		}
		counts, i := allowed[rng.IntN(len(allowed))], rng.IntN(len(r.Supply))
		if rng.IntN(2) == 0 {
			r.Index()
		}
		least, most := r.Range(counts, i)
		for counts[i] = 0; counts[i] <= r.Supply[i]; counts[i]++ {
			if inside := least <= counts[i] && counts[i] <= most; inside != meets(r, counts) {
				t.Fatalf("%+v: the range %d to %d of type %d is wrong at %v", r, least, most, i, counts)
			}
		}
	}
}

func TestSatisfyFindsCountsExactlyIfThereAreAny(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 18))
	for range soak.Rounds(2000) {
		r := randomRules(rng)
		costs := make([]float64, len(r.Supply))
		for i := range costs {
			costs[i] = rng.Float64()
		}
		allowed := allowedBy(r)
		counts, settled := r.Satisfy(t.Context(), costs)
		found := slices.ContainsFunc(allowed, func(v []int) bool { return slices.Equal(v, counts) })
		if !settled || !found && (counts != nil || len(allowed) > 0) {
			t.Fatalf("%+v: got %v, %v, and %d vectors are allowed", r, counts, settled, len(allowed))
		}
	}
}

// The linear program of each row is fractional, so one search over all of them would go very deep.
func TestSatisfyTakesThousandsOfDisjointRows(t *testing.T) {
	const rows = 5000
	r := &Rules{Supply: slices.Repeat([]int{1}, 3*rows), Patience: 20}
	for i := 0; i < 3*rows; i += 3 {
		r.Rows = append(r.Rows, Row{[]Term{{i, 2}, {i + 1, 3}, {i + 2, 4}}, 5, 5})
	}
	counts, settled := r.Satisfy(t.Context(), slices.Repeat([]float64{1}, 3*rows))
	if !settled || counts == nil || !meets(r, counts) {
		t.Errorf("no allowed counts were found; settled is %v", settled)
	}
}
