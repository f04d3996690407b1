package tree

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/lp"
	"github.com/stochknap/skp/solvers/internal/relax"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// A node's linear program has a column for each free type, x = count − Lo, and maximises the objective's merit.
// Every lower bound on the risk gives a ceiling on the merit, linear in x. The first ceiling is the program's
// objective, less a last column s ≥ 0; the others are rows. Under a limit on the risk, a lower bound gives a
// constraint instead.

const (
	// A node has so many cuts, and hands on so many. A separator's risk curves in more directions, so it gets more.
	planeCuts, planeSeeds         = 7, 3
	separatedCuts, separatedSeeds = 16, 8
	// worthCutting is the share of a node's lead that another cut must be able to remove.
	worthCutting = 0.05
)

// relaxation is the linear program of the node under way.
type relaxation struct {
	in        *problem.Instance
	best      *engine.Incumbent
	bounder   relax.Bounder
	separator relax.Separator // the bounder, if it is one
	view      view
	series    *relax.Cut // the bounder's own cut for the node, if it has one

	maxCuts, maxSeeds int
	densityAtLimit    float64 // of a standard normal whose tail is the limit on the risk

	program     lp.Program
	upper, gain []float64        // the columns' ranges and the first ceiling's slopes
	offset      float64          // the first ceiling at x = 0
	ruleRows    rules.Relaxation // they follow the rows that limit features and groups
	cutRows     []int            // by cut: its row
	choices     []int            // by type: the row of the rules that takes at most one of it and others, or −1
	cutSeeds    []seed           // by cut

	merit float64 // the program's bound
	here  seed    // its solution
	gross float64 // V there
	unmet float64 // merit that more cuts would have removed

	planeCut relax.Cut
	row      []float64
}

func newRelaxation(best *engine.Incumbent, box *problem.Box) *relaxation {
	const belowOne = 1 - 1e-16 // keeps the normal quantile of the limit finite
	in := best.Instance
	price := in.Objective.Price()
	level, _ := in.Objective.Limit()
	anyRisk := level >= 1
	level = min(level, belowOne)
	r := &relaxation{in: in, best: best, densityAtLimit: normalDensityAt(level)}
	r.bounder = in.Risk.Bounder(best.Ctx, relax.Price{Penalty: price.Penalty, Cost: price.Cost, Level: level})
	if anyRisk {
		r.bounder = relax.Zero(r.bounder.Features())
	}
	r.separator, _ = r.bounder.(relax.Separator)
	r.maxCuts, r.maxSeeds = planeCuts, planeSeeds
	if r.separator != nil {
		r.maxCuts, r.maxSeeds = separatedCuts, separatedSeeds
	}
	r.choices = findChoices(in.Rules)
	r.view = view{values: in.Values, rules: in.Rules, box: box, features: r.bounder.Features()}
	return r
}

// targetMerit returns the target on the scale of the linear program.
func (r *relaxation) targetMerit() float64 { return r.in.Objective.Merit(r.best.Target()) }

// lead returns how far the bound is above the target, in merit.
func (r *relaxation) lead() float64 { return r.merit - r.targetMerit() }

// bound solves the node's program, adding cuts where its solution is too optimistic, and reports whether the node survives.
func (r *relaxation) bound(n *node) bool {
	if n.stale {
		r.raiseFloor(n)
	}
	r.series = r.bounder.Enter(&r.view.Region)
	r.startProgram(n)
	r.addLimits(n)
	r.addSeededCuts(n)
	r.resume(n.start)
	for {
		cutoff := r.targetMerit()
		bound, _ := r.program.Solve(r.best.Ctx, cutoff-r.offset) // it holds however the solve ends
		r.merit = r.offset + bound
		if r.merit <= cutoff {
			return false
		}
		if !r.in.Rules.Free() && r.best.Ctx.Err() == nil && r.ruleRows.AddViolated() {
			continue
		}
		cut, reached := r.examine(n)
		r.unmet = r.merit - reached
		if len(r.cutSeeds) >= r.maxCuts || !(r.unmet > worthCutting*(r.merit-cutoff)) {
			break
		}
		r.addCut(cut, r.here)
	}
	if bound := r.in.Objective.FromMerit(r.merit); bound < n.bound {
		n.bound = bound
	}
	return true
}

// raiseFloor uses the exact risk of the base. If no free type can lower the overflow probability,
// the free types raise the excess by at least their mean weight times that probability.
func (r *relaxation) raiseFloor(n *node) {
	const (
		precision  = 1e-3
		negligible = 1e-4 // an overflow probability that is no use as a floor, if the objective has no limit on it
		roundDown  = 1 - 1e-14
	)
	n.stale = false
	if slices.ContainsFunc(n.free, func(s relax.Span) bool { return r.in.Risk.MayLower(int(s.Type)) }) {
		return
	}
	level, limited := r.in.Objective.Limit()
	useless := level
	if !limited {
		useless = negligible
	}
	tails := r.in.Risk.Tails(r.best.Ctx, r.view.Base, load.Quick, func(t *load.Tails) bool {
		return t.Over.Hi < useless || t.Over.Width() <= precision*max(min(t.Over.Lo, t.Fit.Lo), level)
	})
	price := r.in.Objective.Price()
	slope := price.Cost * tails.Over.Lo
	n.floor = relax.Plane{
		Const: price.Penalty*tails.Over.Lo*roundDown + price.Cost*tails.Excess.Lo - slope*r.view.Origin[relax.Mean],
		Slope: relax.Point{relax.Mean: slope},
	}
}

// startProgram sets up the columns, and the first ceiling from the node's floor.
func (r *relaxation) startProgram(n *node) {
	r.upper = r.upper[:0]
	for _, s := range n.free {
		r.upper = append(r.upper, float64(s.Hi-s.Lo))
	}
	var slope float64
	if len(n.seeds) > 0 {
		slope = n.seeds[0].slope
	} else { // suppose that the best load is worth about as much as is known, and fits
		slope = 1 / math.Sqrt(max(r.best.Floor(), slices.Max(r.in.Values)))
	}
	r.offset, r.gain = r.ceiling(r.asCut(n.floor), slope, r.gain)
	highest := r.offset
	for j, gain := range r.gain {
		highest += max(gain, 0) * r.upper[j]
	}
	r.gain = append(r.gain, -1)
	r.upper = append(r.upper, max(highest-r.targetMerit(), 0))
	r.program.Reset(r.gain, r.upper)
	r.cutSeeds, r.cutRows = r.cutSeeds[:0], r.cutRows[:0]
}

// addLimits adds the rows that limit the node's features and groups, and those of the rules.
func (r *relaxation) addLimits(n *node) {
	v := &r.view
	for _, f := range v.limited {
		r.addRow(func(i int) float64 { return v.features[i][f] }, v.leastAdded[f], v.mostAdded[f])
	}
	for _, g := range n.groups {
		member := groupMember(r.in, g.above)
		taken := sumOver(v.Base, member)
		r.addRow(member, g.lo-taken, g.hi-taken)
	}
	if !v.rules.Free() {
		r.ruleRows.Start(v.rules, &r.program, v.lo, v.hi, v.column)
	}
}

// addRow adds lo ≤ Σ coefficient(type)·x ≤ hi.
func (r *relaxation) addRow(coefficient func(i int) float64, lo, hi float64) {
	r.row = r.row[:0]
	for _, s := range r.view.Free {
		r.row = append(r.row, coefficient(int(s.Type)))
	}
	r.row = append(r.row, 0)
	r.program.AddRow(r.row, lo, hi)
}

func sumOver(terms []load.Term, coefficient func(i int) float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += float64(t.Count) * coefficient(t.Type)
	}
	return sum
}

// addSeededCuts starts from the cuts that bound the parent.
func (r *relaxation) addSeededCuts(n *node) {
	for i := range n.seeds {
		s := &n.seeds[i]
		if r.series != nil {
			r.addCut(r.series, *s)
			return
		}
		if r.separator != nil {
			r.addCut(r.separator.Separate(s.counts), *s)
		} else {
			r.addCut(r.asCut(r.bounder.Tangent(&s.at)), *s)
		}
	}
}

// asCut writes a plane over the features as a cut over the columns. The next call overwrites it.
func (r *relaxation) asCut(plane relax.Plane) *relax.Cut {
	cut := &r.planeCut
	cut.Const = plane.At(&r.view.Origin)
	cut.Slope = cut.Slope[:0]
	for _, s := range r.view.Free {
		cut.Slope = append(cut.Slope, plane.Slope.Dot(&r.view.features[s.Type]))
	}
	return cut
}

// ceiling turns a lower bound on the risk into an upper bound on the merit: its height at x = 0, and its slopes.
func (r *relaxation) ceiling(risk *relax.Cut, slope float64, slopes []float64) (float64, []float64) {
	c := r.in.Objective.Ceiling(slope)
	slopes = slopes[:0]
	for j, s := range r.view.Free {
		slopes = append(slopes, c.PerValue*r.in.Values[s.Type]-c.PerRisk*risk.Slope[j])
	}
	return c.Const - c.PerRisk*risk.Const + c.PerValue*r.view.baseValue, slopes
}

func (r *relaxation) addCut(risk *relax.Cut, from seed) {
	const riskRounding, meritRounding = 1e-13, 1e-14
	r.cutSeeds = append(r.cutSeeds, from)
	r.cutRows = append(r.cutRows, len(r.program.Rows))
	if level, limited := r.in.Objective.Limit(); limited {
		r.row = append(append(r.row[:0], risk.Slope...), 0)
		r.program.AddRow(r.row, math.Inf(-1), level-risk.Const+riskRounding*math.Abs(risk.Const))
		return
	}
	var offset float64
	offset, r.row = r.ceiling(risk, from.slope, r.row)
	r.row = append(r.row, 0)
	for j, gain := range r.gain {
		r.row[j] = gain - r.row[j]
	}
	r.program.AddRow(r.row, math.Inf(-1), offset-r.offset+meritRounding*(math.Abs(offset)+math.Abs(r.offset)))
}

// countsAt returns new counts, by type, for values of the columns.
func (r *relaxation) countsAt(x []float64) []float64 {
	counts := make([]float64, r.in.Types())
	for _, t := range r.view.Base {
		counts[t.Type] = float64(t.Count)
	}
	for j, s := range r.view.Free {
		counts[s.Type] += max(x[j], 0)
	}
	return counts
}

// examine returns the best lower bound on the risk at the program's solution, and the merit that it allows there.
func (r *relaxation) examine(n *node) (*relax.Cut, float64) {
	x := r.program.X[:len(n.free)]
	r.here.at = r.view.Origin
	r.gross = r.view.baseValue
	for j, s := range n.free {
		if x[j] > 0 {
			r.here.at.Add(x[j], &r.view.features[s.Type])
			r.gross += x[j] * r.in.Values[s.Type]
		}
	}
	plane := r.bounder.Tangent(&r.here.at)
	if n.floor.At(&r.here.at) > plane.At(&r.here.at) {
		plane = n.floor
	}
	risk := plane.At(&r.here.at)
	cut := r.series
	if r.separator != nil {
		r.here.counts = r.countsAt(x)
		cut = r.separator.Separate(r.here.counts)
	}
	if cut != nil && cut.Const+kernel.Dot(x, cut.Slope) > risk {
		risk = cut.Const + kernel.Dot(x, cut.Slope)
	} else {
		cut = r.asCut(plane)
	}
	var merit float64
	r.here.slope, merit = r.in.Objective.Touch(r.gross, risk, r.best.Floor())
	return cut, merit
}
