package factor

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stochknap/skp/solvers/internal/copula"
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/engine"
)

// walk is a load that changes at random, with its total's moments at each node of the factor.
type walk struct {
	*engine.Turn
	profile        *copula.Profile
	counts         []int
	mean, variance []float64
	shortlists     []shortlist
}

// shortlist keeps the best loads on the assumption that the true risk is bias times the estimate.
type shortlist struct {
	bias  float64
	loads []candidate // by falling worth
}

type candidate struct {
	counts      []int
	worth, risk float64
}

// compare puts the better first, and of two that are worth the same the safer.
func compare(a, b candidate) int {
	return cmp.Or(cmp.Compare(b.worth, a.worth), cmp.Compare(a.risk, b.risk))
}

func (s *shortlist) add(c candidate) {
	const length = 6
	same := func(kept candidate) bool { return slices.Equal(kept.counts, c.counts) }
	tooPoor := math.IsInf(c.worth, -1) || len(s.loads) == length && compare(c, s.loads[length-1]) >= 0
	if tooPoor || slices.ContainsFunc(s.loads, same) {
		return
	}
	c.counts = slices.Clone(c.counts)
	s.loads = append(s.loads, c)
	slices.SortStableFunc(s.loads, compare)
	s.loads = s.loads[:min(len(s.loads), length)]
}

func anneal(t *engine.Turn, profile *copula.Profile) {
	const rounds = 8
	if t.Base == nil {
		return
	}
	w := &walk{Turn: t, profile: profile, counts: make([]int, t.Types())}
	w.mean, w.variance = make([]float64, len(profile.Nodes)), make([]float64, len(profile.Nodes))
	for i, count := range t.Base {
		if count > 0 {
			w.flip(i)
		}
	}
	_, limited := t.Objective.Limit()
	biases := []float64{1}
	if limited { // the estimate may put a load on the wrong side of the limit
		biases = []float64{1, 1.01, 0.99, 1.1, 0.9, 2}
	}
	for _, bias := range biases {
		w.shortlists = append(w.shortlists, shortlist{bias: bias})
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		w.cool(rng)
	}
	for _, list := range w.shortlists {
		for _, c := range list.loads {
			t.Offer(c.counts)
		}
	}
}

// cool makes one run from hot to cold. Each move changes up to three items.
func (w *walk) cool(rng *rand.Rand) {
	const hot, cold, mostMoves = 0.2, 0.003, 30_000 // temperatures are shares of a typical value
	n := w.Types()
	typical := 0.0
	for _, value := range w.Values {
		typical += math.Abs(value) / float64(n)
	}
	moves := min(20*n*n, mostMoves)
	current := w.merit(typical)
	for move := 0; move < moves && w.Ctx.Err() == nil; move++ {
		temperature := typical * hot * math.Pow(cold/hot, float64(move)/float64(moves))
		items := []int{rng.IntN(n), rng.IntN(n), rng.IntN(n)}[:1+rng.IntN(3)]
		for _, i := range items {
			w.flip(i)
		}
		outside := func(i int) bool { return w.counts[i] < w.Box.Least[i] || w.counts[i] > w.Box.Most[i] }
		if !slices.ContainsFunc(items, outside) && w.Rules.Allows(w.counts) {
			if merit := w.merit(typical); merit >= current-temperature*rng.ExpFloat64() {
				current = merit
				continue
			}
		}
		for _, i := range items {
			w.flip(i)
		}
	}
}

func (w *walk) flip(i int) {
	sign := float64(1 - 2*w.counts[i])
	w.counts[i] = 1 - w.counts[i]
	kernel.Axpy(w.mean, sign, w.profile.Mean[i])
	kernel.Axpy(w.variance, sign, w.profile.Variance[i])
}

// merit shortlists the load, and returns its estimated objective less a fine for too much risk.
func (w *walk) merit(typical float64) float64 {
	const fine = 0.15 // the share of the value that each factor of e in the risk costs
	risk, gross := w.estimateRisk(), 0.0
	for i, count := range w.counts {
		gross += float64(count) * w.Values[i]
	}
	for k := range w.shortlists {
		list := &w.shortlists[k]
		list.add(candidate{w.counts, w.Objective.Worth(gross, list.bias*risk), risk})
	}
	if level, limited := w.Objective.Limit(); limited {
		if risk <= level {
			return gross
		}
		// The odds keep rising where the probability is nearly 1.
		odds := risk / level * (1 - level) / max(1-risk, 1e-9)
		return gross - fine*(math.Abs(gross)+typical)*math.Log(odds)
	}
	return w.Objective.Worth(gross, risk)
}

// estimateRisk takes the total to be normal at each node.
func (w *walk) estimateRisk() (risk float64) {
	const farOut = 5
	price, capacity := w.Objective.Price(), w.Risk.Capacity().Mean
	for k := 1; k < len(w.mean); k++ {
		// Half the distance between nodes smooths the estimate where the factor decides nearly all.
		sd := max(math.Sqrt(max(w.variance[k], 0)), (w.mean[k]-w.mean[k-1])/2, 1e-9*capacity, 1e-300)
		weight, surplus := w.profile.Nodes[k].Weight(), w.mean[k]-capacity
		switch z := surplus / sd; {
		case z > farOut:
			risk += weight * (price.Penalty + price.Cost*surplus)
		case z > -farOut:
			risk += weight * (price.Penalty + price.Cost*surplus) * numeric.NormalTail(-z)
			if price.Cost > 0 {
				risk += weight * price.Cost * sd * numeric.NormalDensity(z)
			}
		}
	}
	return risk
}
