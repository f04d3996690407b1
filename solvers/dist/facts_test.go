package dist_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
)

// TestDeclaredFacts checks the draws of every distribution against its tails, and its facts against both.
func TestDeclaredFacts(t *testing.T) {
	for _, given := range lawtest.All() {
		t.Run(given.Identity(), func(t *testing.T) {
			if err := dist.Validate(given); err != nil {
				t.Fatal(err)
			}
			d := given.Simplest()
			draws := sortedDraws(given)
			checkSimplest(t, given, d)
			checkDraws(t, d, draws)
			checkForm(t, d, draws)
			checkEnvelope(t, d)
			checkMode(t, d)
			checkHazard(t, d)
			if family := d.Family(); family != nil {
				checkSameTails(t, "its family", d, family)
			}
		})
	}
}

func TestEveryDistributionHasAnExample(t *testing.T) {
	listed := map[string]bool{}
	for _, d := range lawtest.All() {
		listed[reflect.TypeOf(d).Name()] = true
	}
	files, _ := filepath.Glob("*.go")
	seal := regexp.MustCompile(`(?m)^func \((?:\w+ )?(\w+)\) sealed\(\)`)
	found := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range seal.FindAllStringSubmatch(string(source), -1) {
			found++
			if !listed[match[1]] {
				t.Errorf("add %s to lawtest.Examples", match[1])
			}
		}
	}
	if found != len(listed) {
		t.Errorf("the source has %d distributions and the list %d", found, len(listed))
	}
}

func TestIdentityIsSharedOnlyByEqualDistributions(t *testing.T) {
	seen := map[string]dist.Dist{}
	for _, given := range lawtest.All() {
		for _, d := range append(nudged(given), given, given.Simplest()) {
			earlier, known := seen[d.Identity()]
			if known && !reflect.DeepEqual(earlier, d) {
				t.Errorf("%#v and %#v share the identity %s", earlier, d, d.Identity())
			}
			seen[d.Identity()] = d
		}
	}
}

// nudged returns copies of d, each with one parameter changed as little as it can be.
func nudged(d dist.Dist) []dist.Dist {
	original := reflect.ValueOf(d)
	if original.Kind() != reflect.Struct {
		return nil
	}
	var copies []dist.Dist
	for i := range original.NumField() {
		changed := reflect.New(original.Type()).Elem()
		changed.Set(original)
		field := changed.Field(i)
		if field.Kind() == reflect.Slice {
			field.Set(reflect.AppendSlice(reflect.Zero(field.Type()), field))
			field = field.Index(0)
		}
		switch {
		case field.CanFloat():
			field.SetFloat(math.Nextafter(field.Float(), math.Inf(1)))
		case field.CanInt():
			field.SetInt(field.Int() + 1)
		}
		copies = append(copies, changed.Interface().(dist.Dist))
	}
	return copies
}

func sortedDraws(d dist.Dist) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	draws := make([]float64, 10_000)
	for i := range draws {
		draws[i] = d.Rand(rng)
	}
	slices.Sort(draws)
	return draws
}

func checkSimplest(t *testing.T, given, d dist.Dist) {
	checkSameTails(t, "its simplest form", given, d)
	if err := d.Validate(); err != nil {
		t.Errorf("the simplest form is not valid: %v", err)
	}
	if again := d.Simplest(); reflect.TypeOf(again) != reflect.TypeOf(d) {
		t.Errorf("%#v simplifies further, to %#v", d, again)
	}
	_, constant := d.(dist.Constant)
	if constant != (given.Moments().Variance == 0) {
		t.Errorf("the simplest form is %#v, and the variance %g", d, given.Moments().Variance)
	}
}

func checkSameTails(t *testing.T, what string, d, other dist.Dist) {
	const rounding = 1e-12
	for x := -3.01; x < 12; x += 0.25 {
		a := d.Above(x)
		b := other.Above(x)
		if !(math.Abs(a.Prob-b.Prob) <= rounding && math.Abs(a.Moment-b.Moment) <= rounding) {
			t.Fatalf("above %g it has %v, and %s %v", x, a, what, b)
		}
	}
}

// checkDraws checks the support, and so the sign, and that the tails describe the draws.
func checkDraws(t *testing.T, d dist.Dist, draws []float64) {
	// By the inequality of Dvoretzky, Kiefer and Wolfowitz, 10,000 draws stray this far with probability 3e-8.
	const sampling = 0.03
	lo, hi := d.Support()
	if draws[0] < lo || draws[len(draws)-1] > hi {
		t.Errorf("draws run from %g to %g, outside [%g, %g]", draws[0], draws[len(draws)-1], lo, hi)
	}
	if _, normal := dist.AsNormal(d); normal != (lo < 0) {
		t.Errorf("the support starts at %g, but the solvers let only a normal be negative", lo)
	}
	for i, x := range draws {
		if i+1 < len(draws) && draws[i+1] == x || d.Form() == dist.Density && i%50 != 0 {
			continue
		}
		share := float64(i+1) / float64(len(draws))
		if prob := d.Below(x).Prob; !(math.Abs(prob-share) <= sampling) {
			t.Fatalf("P(X ≤ %g) is %g, but the share of draws is %g", x, prob, share)
		}
	}
}

// checkForm checks that a density repeats no draw, and that atoms hold every draw and match the jumps of the tail.
func checkForm(t *testing.T, d dist.Dist, draws []float64) {
	const rounding = 1e-12
	distinct := slices.Compact(slices.Clone(draws))
	if d.Form() == dist.Density {
		if len(distinct) < len(draws) {
			t.Errorf("a density repeated %d draws", len(draws)-len(distinct))
		}
		return
	}
	atoms := d.Atoms()
	for _, x := range distinct {
		mass := math.NaN()
		k := math.Round(x - atoms.Offset)
		i, listed := slices.BinarySearch(atoms.Values, x)
		switch {
		case d.Form() == dist.Listed && listed:
			mass = atoms.Probs[i]
		case d.Form() == dist.Lattice && k+atoms.Offset == x:
			mass = atoms.Mass(k)
		}
		jump := d.Below(x).Prob - d.Below(math.Nextafter(x, math.Inf(-1))).Prob
		if !(mass > 0 && math.Abs(mass-jump) <= rounding) {
			t.Errorf("the draw %g has the declared mass %g, and the tail jumps by %g", x, mass, jump)
		}
	}
}

// cellWidth is that of the cells into which the checks cut a distribution.
const cellWidth = 1.0 / 128

// cell is the probability of a short interval, and the mean within it.
type cell struct{ from, prob, mean float64 }

// cutIntoCells covers all of d but a negligible upper tail, using its tails alone.
func cutIntoCells(d dist.Dist) []cell {
	const negligibleTail = 1e-13
	var cells []cell
	lo, _ := d.Support()
	from := max(lo, -20) - cellWidth
	for above := d.Above(from); above.Prob > negligibleTail; from += cellWidth {
		next := d.Above(from + cellWidth)
		c := cell{from: from, prob: above.Prob - next.Prob, mean: from}
		if c.prob > 0 {
			c.mean = min(max((above.Moment-next.Moment)/c.prob, from), from+cellWidth)
		}
		cells = append(cells, c)
		above = next
	}
	return cells
}

// checkEnvelope compares the transform and its envelope with a sum over cells, on both sides of Re s = 0.
func checkEnvelope(t *testing.T, d dist.Dist) {
	// Putting a cell's mass at its mean errs by at most (|s|·cellWidth)²/8 of the transform at Re s.
	const quadrature = 1e-3
	cells := cutIntoCells(d)
	for _, a := range []float64{0.7, 0, -min(d.TiltLimit()/2, 0.5)} {
		level := real(transformOfCells(cells, complex(a, 0)))
		highest := 0.0 // of the moduli from u on
		for u := 10.0; u >= 0; u -= 0.5 {
			want := transformOfCells(cells, complex(a, u))
			got := cmplx.Exp(d.LogLaplace(complex(a, u)))
			if !(cmplx.Abs(got-want) <= quadrature*level) {
				t.Fatalf("the transform at %g + %gi is %g, not %g", a, u, got, want)
			}
			highest = max(highest, cmplx.Abs(want))
			if bound := math.Exp(d.LogEnvelope(a, u)); !(bound >= highest-quadrature*level) {
				t.Fatalf("the envelope from %g + %gi on is %g, below the modulus %g", a, u, bound, highest)
			}
		}
	}
	checkTiltLimit(t, d)
}

func transformOfCells(cells []cell, s complex128) complex128 {
	var sum complex128
	for _, c := range cells {
		if c.prob > 0 {
			sum += complex(c.prob, 0) * cmplx.Exp(-s*complex(c.mean, 0))
		}
	}
	return sum
}

// checkTiltLimit checks Chernoff's bound close to the limit. It fails far out if E[exp(θX)] is in truth infinite.
func checkTiltLimit(t *testing.T, d dist.Dist) {
	const (
		rounding  = 1e-9
		underflow = 1e-300 // smaller tails have no stated accuracy
	)
	theta := min(0.99*d.TiltLimit(), 50)
	logTransform := real(d.LogLaplace(complex(-theta, 0)))
	if math.IsInf(logTransform, 0) {
		t.Errorf("the transform is infinite at the tilt %g", theta)
	}
	for x := 1.0; x < 1e4; x *= 2 {
		prob := d.Above(x).Prob
		if tail := math.Log(prob); prob > underflow && !(tail <= logTransform-theta*x+rounding*(1+theta*x)) {
			t.Errorf("at the tilt %g, ln P(X > %g) = %g breaks Chernoff's bound", theta, x, tail)
		}
	}
}

func checkMode(t *testing.T, d dist.Dist) {
	const rounding = 1e-14
	if d.Form() != dist.Density {
		return
	}
	mode := d.Mode()
	if math.IsNaN(mode) {
		t.Fatal("a density has no mode")
	}
	cells := cutIntoCells(d)
	for i, c := range cells[1:] {
		before := cells[i]
		rise := c.prob - before.prob
		if c.from+cellWidth <= mode && rise < -rounding || before.from >= mode && rise > rounding {
			t.Fatalf("the mode is %g, but at %g the mass of a cell changes by %g", mode, c.from, rise)
		}
	}
}

// checkHazard checks that ln P(X ≤ x) is concave on each declared domain.
func checkHazard(t *testing.T, d dist.Dist) {
	const rounding = 1e-10
	steps := map[dist.Hazard]float64{dist.FallsOnReals: 1.0 / 16, dist.FallsOnWholeNumbers: 1}
	for domain, step := range steps {
		if d.ReversedHazard()&domain == 0 {
			continue
		}
		for x := -2.0; x < 20; x += step {
			middle := d.Below(x).Prob
			if d.Below(x-step).Prob*d.Below(x+step).Prob > middle*middle*(1+rounding) {
				t.Fatalf("with a step of %g, the reversed hazard rate rises at %g", step, x)
			}
		}
	}
	lo, hi := d.Support()
	if d.ReversedHazard()&dist.FallsOnWholeNumbers != 0 && lo < hi && (d.Form() == dist.Density || lo != math.Floor(lo)) {
		t.Error("it is declared to lie on the whole numbers, and does not")
	}
}
