package static

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/lp"
	"github.com/stochknap/skp/solvers/internal/relax"
)

// A node's linear program has a column for each free type, x = count − Lo, and maximises the merit:
// the objective, or for Broken its square root, which is concave in (V, P(S ≤ w)). Every lower bound
// on the risk gives a ceiling on the merit, linear in x. The first ceiling is the program's objective,
// less a last column s ≥ 0; the others are rows. For Chance a lower bound gives a constraint instead.

const maxCuts = 7

// seed is a point at which to cut: its features, and for Broken sqrt(P(S ≤ w)/V).
type seed struct {
	at    relax.Point
	slope float64
}

type relaxation struct {
	region    relax.Region
	fixed     []load.Term
	baseValue float64
	series    *relax.Cut

	program     lp.Program
	upper, gain []float64 // the columns' ranges and the first ceiling's slopes
	offset      float64   // the first ceiling at x = 0
	merit       float64   // the program's bound
	rowFeature  [lp.MaxRows]int
	rowSeed     [lp.MaxRows]seed
	featureRows int // the first rows limit features
	limitRows   int // and up to here groups; the rest are cuts

	here    seed    // the program's solution
	gross   float64 // V there
	unmet   float64 // merit that more cuts would have removed
	risk    relax.Cut
	scratch []float64
}

func (t *tree) meritOf(objective float64) float64 {
	if t.model == Broken {
		return math.Sqrt(objective)
	}
	return objective
}

// room returns how far the bound is above the target, in merit.
func (t *tree) room() float64 { return t.merit - t.meritOf(t.target()) }

// raiseFloor uses the exact risk of the base: adding non-negative weights cannot lower the
// overflow probability, and raises the excess by at least their mean times that probability.
func (t *tree) raiseFloor(n *node) {
	n.stale = false
	if slices.ContainsFunc(n.free, func(s relax.Span) bool { return t.signed(int(s.Type)) }) {
		return
	}
	tails := t.evaluator.Tails(t.ctx, t.region.Base, load.Quick, func(tails *load.Tails) bool {
		return tails.Over.Width() <= 1e-3*max(min(tails.Over.Lo, tails.Fit.Lo), t.level) || t.level == 0 && tails.Over.Hi < 1e-4 || tails.Over.Hi < t.level
	})
	slope := t.cost * tails.Over.Lo
	n.floor = relax.Plane{
		Const: t.penalty*tails.Over.Lo*(1-1e-14) + t.cost*tails.Excess.Lo - slope*t.region.Origin[relax.Mean],
		Slope: relax.Point{relax.Mean: slope},
	}
}

// bound solves the node's program, adding cuts where its solution is too optimistic, and reports whether the node survives.
func (t *tree) bound(n *node) bool {
	if n.stale {
		t.raiseFloor(n)
	}
	t.series = t.bounder.Enter(&t.region)
	t.startProgram(n)
	for i := range n.seeded {
		s := &n.seeds[i]
		if t.series != nil {
			t.addCut(t.series, *s)
			break
		}
		t.addCut(t.spread(t.bounder.Tangent(&s.at)), *s)
	}
	for {
		cutoff := t.meritOf(t.target())
		if t.merit = t.offset + t.program.Solve(cutoff-t.offset); !(t.merit > cutoff) && !math.IsNaN(t.merit) {
			return false
		}
		cut, reached := t.examine(n)
		t.unmet = t.merit - reached
		if len(t.program.Rows)-t.limitRows >= maxCuts || !(t.unmet > 0.05*(t.merit-cutoff)) {
			break
		}
		t.addCut(cut, t.here)
	}
	objective := t.merit
	if t.model == Broken {
		objective *= objective
	}
	if objective < n.bound {
		n.bound = objective
	}
	return true
}

// startProgram sets up the columns, the first ceiling from the node's floor, and the rows of its limits.
func (t *tree) startProgram(n *node) {
	t.upper = t.upper[:0]
	for _, s := range n.free {
		t.upper = append(t.upper, float64(s.Hi-s.Lo))
	}
	floor, slope := n.floor, n.seeds[0].slope
	if t.model == Chance {
		floor = relax.Plane{}
	}
	if n.seeded == 0 {
		slope = 1 / math.Sqrt(max(t.floor(), slices.Max(t.values)))
	}
	t.offset, t.gain = t.ceiling(t.spread(floor), slope, t.gain)
	highest := t.offset
	for j, gain := range t.gain {
		highest += max(gain, 0) * t.upper[j]
	}
	t.gain, t.upper = append(t.gain, -1), append(t.upper, max(highest-t.meritOf(t.target()), 0))
	t.program.Reset(t.gain, t.upper)
	for _, f := range t.rowFeature[:t.featureRows] {
		t.scratch = t.scratch[:0]
		for _, s := range n.free {
			t.scratch = append(t.scratch, t.features[s.Type][f])
		}
		t.scratch = append(t.scratch, 0)
		t.program.AddRow(t.scratch, t.region.Min[f]-t.region.Origin[f], t.region.Max[f]-t.region.Origin[f])
	}
	for _, g := range n.groups {
		t.scratch = slices.Grow(t.scratch[:0], len(t.upper))[:len(t.upper)]
		clear(t.scratch)
		for j, s := range n.free {
			if t.moments[s.Type].Mean > g.above {
				t.scratch[j] = 1
			}
		}
		taken := t.taken(g.above)
		t.program.AddRow(t.scratch, g.lo-taken, g.hi-taken)
	}
	t.limitRows = len(t.program.Rows)
}

// spread writes a plane over the features as a cut over the columns. The next call overwrites it.
func (t *tree) spread(plane relax.Plane) *relax.Cut {
	t.risk.Const, t.risk.Slope = plane.At(&t.region.Origin), t.risk.Slope[:0]
	mean, spread := plane.Slope[relax.Mean], plane.Slope[relax.Spread] // no plane uses the others
	for _, s := range t.region.Free {
		t.risk.Slope = append(t.risk.Slope, mean*t.features[s.Type][relax.Mean]+spread*t.features[s.Type][relax.Spread])
	}
	return &t.risk
}

// ceiling turns a lower bound on the risk into an upper bound on the merit. For Broken it uses
// sqrt(V·P) ≤ (slope·V + P/slope)/2.
func (t *tree) ceiling(risk *relax.Cut, slope float64, slopes []float64) (float64, []float64) {
	perValue, perRisk, constant := 1.0, 1.0, 0.0
	if t.model == Broken {
		perValue, perRisk, constant = slope/2, 0.5/slope, 0.5/slope*(1+1e-15)
	}
	slopes = slopes[:0]
	for j, s := range t.region.Free {
		slopes = append(slopes, perValue*t.values[s.Type]-perRisk*risk.Slope[j])
	}
	return constant - perRisk*risk.Const + perValue*t.baseValue, slopes
}

func (t *tree) addCut(risk *relax.Cut, from seed) {
	t.rowSeed[len(t.program.Rows)] = from
	if t.model == Chance {
		t.scratch = append(append(t.scratch[:0], risk.Slope...), 0)
		t.program.AddRow(t.scratch, math.Inf(-1), t.level-risk.Const+1e-13*math.Abs(risk.Const))
		return
	}
	var offset float64
	offset, t.scratch = t.ceiling(risk, from.slope, t.scratch)
	t.scratch = append(t.scratch, 0)
	for j, gain := range t.gain {
		t.scratch[j] = gain - t.scratch[j]
	}
	t.program.AddRow(t.scratch, math.Inf(-1), offset-t.offset+1e-14*(math.Abs(offset)+math.Abs(t.offset)))
}

// examine returns the best lower bound on the risk at the program's solution, and the merit that it allows there.
func (t *tree) examine(n *node) (*relax.Cut, float64) {
	x := t.program.X[:len(n.free)]
	t.here.at, t.gross = t.region.Origin, t.baseValue
	for j, s := range n.free {
		if x[j] > 0 {
			t.here.at.Add(x[j], &t.features[s.Type])
			t.gross += x[j] * t.values[s.Type]
		}
	}
	plane := t.bounder.Tangent(&t.here.at)
	if n.floor.At(&t.here.at) > plane.At(&t.here.at) {
		plane = n.floor
	}
	cut, risk := t.series, plane.At(&t.here.at)
	if cut != nil && cut.Const+kernel.Dot(x, cut.Slope) > risk {
		risk = cut.Const + kernel.Dot(x, cut.Slope)
	} else {
		cut = t.spread(plane)
	}
	switch t.model {
	case Broken: // a point below the target is cut off by the tangent to the target's curve
		gross := max(t.gross, t.floor())
		t.here.slope = math.Sqrt(max(1-risk, t.floor()/gross) / gross)
		return cut, (t.here.slope*t.gross + (1-risk)/t.here.slope) / 2
	case Recourse:
		return cut, t.gross - risk
	}
	if risk > t.level*(1+1e-9) {
		return cut, math.Inf(-1)
	}
	return cut, t.gross
}
