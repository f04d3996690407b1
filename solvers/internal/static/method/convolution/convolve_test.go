package convolution

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// listed draws two or three values in units of the given size, or of none, and now and then one that never fits.
func listed(rng *rand.Rand, unit float64) dist.Dist {
	size := math.Exp(3 * rng.Float64())
	var d dist.Discrete
	left := 1.0
	for k := range 2 + rng.IntN(2) {
		x := size * float64(k) * (0.5 + rng.Float64())
		if k > 0 && rng.IntN(12) == 0 {
			x *= 30
		}
		if unit > 0 {
			x = math.Round(x/unit) * unit
		}
		prob := left * (0.3 + 0.69*rng.Float64())
		d.Values = append(d.Values, x+float64(rng.IntN(2)))
		d.Probs = append(d.Probs, prob)
		left -= prob
	}
	d.Probs[0] += left
	return d.Simplest()
}

func randomProblem(rng *rand.Rand, types int, weight func() dist.Dist) *Problem {
	p := &Problem{Workers: 1 + rng.IntN(2), Objective: []objective.Objective{
		objective.Broken{}, objective.Recourse{Cost: 5, Penalty: 9}, objective.Recourse{Cost: 1.5}, objective.Recourse{Penalty: 50},
		objective.NewChance(0.2), objective.NewChance(0.01), objective.NewChance(1e-6),
	}[rng.IntN(7)]}
	for range types {
		d := weight()
		p.Weights = append(p.Weights, d)
		p.Values = append(p.Values, lawtest.Between(rng, 0.8, 1.2)*min(d.Moments().Mean+1, 20))
		p.Most = append(p.Most, 1+rng.IntN(4)/3*(1+2*rng.IntN(2)*min(max(6-types, 0), 1)))
		p.Capacity += min(d.Moments().Mean, 20)
	}
	p.Rules = &rules.Rules{Supply: slices.Repeat([]int{rules.Unlimited}, types)}
	p.Least = make([]int, types)
	p.Capacity = math.Ceil(p.Capacity * lawtest.Between(rng, 0.3, 1))
	return p
}

// everyLoad visits each load with its risk, from the list of all its outcomes.
func everyLoad(p *Problem, visit func(counts []int, risk float64)) {
	counts := make([]int, len(p.Values))
	var extend func(i int, totals map[float64]float64)
	extend = func(i int, totals map[float64]float64) {
		if i == len(counts) {
			risk, price := 0.0, p.Objective.Price()
			for total, prob := range totals {
				if total > p.Capacity+1e-9 {
					risk += prob * (price.Penalty + price.Cost*(total-p.Capacity))
				}
			}
			visit(counts, risk)
			return
		}
		atoms := p.Weights[i].Atoms()
		for counts[i] = 0; counts[i] <= p.Most[i]; counts[i]++ {
			extend(i+1, totals)
			next := map[float64]float64{}
			for total, prob := range totals {
				for k, x := range atoms.Values {
					next[math.Round((total+x)*1e11)/1e11] += prob * atoms.Probs[k]
				}
			}
			totals = next
		}
	}
	extend(0, map[float64]float64{0: 1})
}

// fixedJudge is a judge whose target never rises, and which remembers what it was offered.
type fixedJudge struct {
	target  float64
	offered [][]int
}

func (s *fixedJudge) Offer(counts []int) { s.offered = append(s.offered, slices.Clone(counts)) }
func (s *fixedJudge) Target() float64    { return s.target }

func smallRisk() float64 { return 1e-6 }

func (s *fixedJudge) saw(counts []int) bool {
	return slices.ContainsFunc(s.offered, func(other []int) bool { return slices.Equal(other, counts) })
}

// tabledRisk returns the table's bound on a load's risk, when its copies before a place are convolved.
func tabledRisk(p *Prover, counts []int, place int) float64 {
	left := slices.Clone(counts)
	r := &residual{}
	r.empty(p.grid)
	for _, i := range p.order[:place] {
		if left[i] > 0 {
			left[i]--
			next := &residual{}
			next.add(r, &p.grid.weights[i])
			r = next
		}
	}
	var o binnedResidual
	l := &p.table.layers[place]
	o.set(r, l.stride)
	return o.risk(&l.rows[int(p.gross(left)/l.unit)], l.slope)
}

// tableOf builds a table of any coarseness.
func tableOf(t *testing.T, rng *rand.Rand, p *Problem) *Prover {
	prover := NewProver(t.Context(), p, &fixedJudge{target: math.Inf(-1)}, smallRisk)
	copy(prover.Most, p.Most)
	prover.grid = p.lowerGrid(math.Pow(10, 3+2*rng.Float64()))
	prover.orderCopies()
	stages := prover.stages(prover.order, manyCopies*rng.IntN(2))
	prover.table = p.buildTable(t.Context(), prover.grid, stages, prover.valueCap, []float64{1e-6, 0.1, 10}[rng.IntN(3)], math.Pow(10, 3+3.5*rng.Float64()))
	return prover
}

func TestTheTableIsBelowTheRiskOfEveryLoad(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 13))
	var loads, sharp int
	for range soak.Rounds(150) {
		unit := []float64{1, 0.1, 0.01, 0}[rng.IntN(4)]
		p := randomProblem(rng, 5, func() dist.Dist { return listed(rng, unit) })
		prover := tableOf(t, rng, p)
		everyLoad(p, func(counts []int, risk float64) {
			place := rng.IntN(len(prover.order) + 1)
			bound := tabledRisk(prover, counts, place)
			if !(bound <= risk) {
				t.Fatalf("%#v\nat %v from place %d: the bound %v is above the risk %v", p, counts, place, bound, risk)
			}
			loads++
			if risk > 0 && bound > 0.9*risk {
				sharp++
			}
		})
	}
	if sharp < loads/10 {
		t.Errorf("only %d of %d bounds were within a tenth of the risk", sharp, loads)
	}
}

func TestTheTableIsBelowTheRiskOfDensitiesAndLattices(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 13))
	for range soak.Rounds(60) {
		p := randomProblem(rng, 6, func() dist.Dist {
			return []func(*rand.Rand) dist.Dist{lawtest.Smooth, lawtest.Lattice, lawtest.Observed, lawtest.Normal}[rng.IntN(4)](rng).Simplest()
		})
		prover := tableOf(t, rng, p)
		evaluator, price := load.New(p.Weights, p.Capacity, false), p.Objective.Price()
		for range 10 {
			counts := make([]int, len(p.Most))
			var terms []load.Term
			for i, most := range p.Most {
				counts[i] = rng.IntN(most + 1)
				terms = append(terms, load.Term{Type: i, Count: counts[i]})
			}
			tails := evaluator.Tails(t.Context(), terms, load.Quick, func(t *load.Tails) bool { return t.Over.Within(1e-4) })
			risk := price.Penalty*tails.Over.Hi + price.Cost*tails.Excess.Hi
			if bound := tabledRisk(prover, counts, rng.IntN(len(prover.order)+1)) - p.negativeRisk(); !(bound <= risk) {
				t.Fatalf("%#v\nat %v: the bound %v is above the risk %v", p, counts, bound, risk)
			}
		}
	}
}

func TestTheProverOffersEveryLoadAboveItsBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 13))
	for range soak.Rounds(10) {
		unit := []float64{1, 0.5}[rng.IntN(2)]
		p := randomProblem(rng, 9, func() dist.Dist { return listed(rng, unit) })
		if rng.IntN(2) == 0 { // the first three types form a ranking
			slices.Sort(p.Values[:3])
			slices.Reverse(p.Values[:3])
			p.Weights[1], p.Weights[2] = p.Weights[0], p.Weights[0]
			p.Rankings = make([]problem.Ranking, 1)
			for i := range 3 {
				p.Rankings[0] = append(p.Rankings[0], problem.Rank{Type: i, Supply: p.Most[i]})
			}
		}
		if _, broken := p.Objective.(objective.Broken); !broken {
			p.Values[8] *= -0.05
		}
		box := problem.Box{Rankings: p.Rankings}
		var loads []scored
		everyLoad(p, func(counts []int, risk float64) {
			if !box.FollowRankings(slices.Clone(counts), slices.Clone(counts)) {
				return
			}
			loads = append(loads, scored{slices.Clone(counts), p.Objective.Worth(p.gross(counts), risk)})
		})
		slices.SortFunc(loads, byFallingWorth)
		judge := &fixedJudge{target: max(0.9*loads[0].worth, 1e-9)}
		prover := NewProver(t.Context(), p, judge, smallRisk)
		for !prover.Done() {
			prover.Advance(t.Context())
			for _, l := range loads {
				if l.worth > max(prover.Bound(), judge.target)*(1+1e-9) && !judge.saw(l.counts) {
					t.Fatalf("%#v\n%v is worth %v, but was not offered under the bound %v", p, l.counts, l.worth, prover.Bound())
				}
			}
		}
	}
}

func TestAnnealingFindsTheOptimumOfSmallProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 13))
	for range soak.Rounds(5) {
		p := randomProblem(rng, 9, func() dist.Dist { return listed(rng, 1) })
		judge := &fixedJudge{}
		NewAnnealer(p, judge).Advance(t.Context(), make([]int, len(p.Values)))
		var optimum, found float64
		everyLoad(p, func(counts []int, risk float64) {
			worth := p.Objective.Worth(p.gross(counts), risk)
			optimum = max(optimum, worth)
			if judge.saw(counts) {
				found = max(found, worth)
			}
		})
		if found < 0.99*optimum {
			t.Errorf("%#v\nfound %v of %v", p, found, optimum)
		}
	}
}

func TestTheTableAllowsForCancellationInItsLines(t *testing.T) {
	for _, rare := range []float64{1e-9, 3e-11, 1e-12} {
		p := &Problem{
			Objective: objective.Recourse{Cost: 0.1 / rare}, Capacity: 1000, Values: []float64{1}, Least: []int{0}, Most: []int{1}, Rules: &rules.Rules{}, Workers: 1,
			Weights: []dist.Dist{dist.Discrete{Values: []float64{1000, 1001}, Probs: []float64{1 - rare, rare}}},
		}
		prover := NewProver(t.Context(), p, &fixedJudge{}, smallRisk)
		prover.orderCopies()
		prover.table = p.buildTable(t.Context(), prover.grid, []stage{{0, 1}}, 1, 0.01, 1e5)
		if bound := tabledRisk(prover, []int{1}, 0); bound > 0.1 {
			t.Errorf("at %g the bound is %v, and the risk 0.1", rare, bound)
		}
	}
}

// A total that is one unit over a capacity of twelve digits has an excess far smaller than the terms that it comes from.
func TestTheProverAllowsForRoundingInATinyExcess(t *testing.T) {
	const lattice = 1e11
	rng := rand.New(rand.NewPCG(5, 13))
	for range soak.Rounds(20) {
		steps := float64(2 + rng.IntN(8))
		heavy := lawtest.Between(rng, 0.1, 0.9)
		p := &Problem{
			Objective: objective.Recourse{Cost: 1}, Capacity: steps*lattice - 1, Values: []float64{1}, Least: []int{0}, Most: []int{1}, Rules: &rules.Rules{}, Workers: 1,
			Weights: []dist.Dist{dist.Discrete{Values: []float64{lattice, steps * lattice}, Probs: []float64{1 - heavy, heavy}}},
		}
		worth := 1 - heavy
		judge := &fixedJudge{target: worth * (1 - 2e-6)}
		prover := NewProver(t.Context(), p, judge, smallRisk)
		for !prover.Done() {
			prover.Advance(t.Context())
		}
		if !judge.saw([]int{1}) {
			t.Fatalf("%#v\nthe item is worth %v, but was not offered above %v", p, worth, judge.target)
		}
	}
}

// The table knows nothing of the rule that forbids the one good load, so only the steps can bring the bound down.
func TestTheStepsReachATargetOfZero(t *testing.T) {
	const mostRounds = 100
	p := &Problem{
		Objective: objective.Recourse{Penalty: 10}, Capacity: 3, Values: []float64{1, 1}, Least: []int{0, 0}, Most: []int{1, 1}, Workers: 1,
		Rules: &rules.Rules{Requires: []rules.Link{{Type: 0, Other: 1}}},
		Weights: []dist.Dist{
			dist.Discrete{Values: []float64{1, 2}, Probs: []float64{0.5, 0.5}},
			dist.Discrete{Values: []float64{1, 4}, Probs: []float64{0.5, 0.5}},
		},
	}
	prover := NewProver(t.Context(), p, &fixedJudge{}, smallRisk)
	for round := 0; !prover.Done(); round++ {
		if round == mostRounds {
			t.Fatalf("the bound is still %v after %d rounds", prover.Bound(), round)
		}
		prover.Advance(t.Context())
	}
}
