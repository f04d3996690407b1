package multiple

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// summary holds the figures of a load that add up over its copies.
type summary struct {
	copies                int
	gross                 float64 // the value that an overflow can lose
	mean, variance, third float64 // the cumulants of the total weight
	greatest              float64
	key                   uint64 // a sum of random numbers, one for each kind
}

// add adds so many copies, which may be negative, of another summary.
func (s *summary) add(one *summary, copies int) {
	n := float64(copies)
	s.copies += copies
	s.gross += float64(n * one.gross)
	s.mean += float64(n * one.mean)
	s.variance += float64(n * one.variance)
	s.third += float64(n * one.third)
	s.greatest += float64(n * one.greatest)
	s.key += uint64(copies) * one.key
}

// summaries returns the summary of one copy of each item.
func (in *instance) summaries() []summary {
	const farOut = 1000 // deviations, which stand in for no limit and keep the sums finite
	one, random := in.classes[0].one, stream.New(0, 0)
	all := make([]summary, len(in.Items))
	for k, w := range one.Risk.Weights() {
		s := summary{copies: 1, gross: one.Values[k], mean: w.Mean, variance: w.Variance, key: random.Source.Uint64()}
		s.greatest = min(w.Greatest, w.Mean+farOut*math.Sqrt(w.Variance))
		if !in.classes[0].hasNormalTotals() {
			s.third = in.Items[in.kinds[k].items[0]].Weight.Moments().Third
		}
		for _, i := range in.kinds[k].items {
			all[i] = s
		}
	}
	return all
}

func (c *class) hasNormalTotals() bool {
	normal, ok := c.one.Risk.(risk.Gaussian)
	return ok && normal.VariancesAdd()
}

// rating is what a heuristic believes of a load. It proves nothing.
type rating struct {
	worth float64 // as in a column
	fault float64 // how far the load is from keeping its rules, as a weight; 0 if it keeps them
	fill  float64 // in the chance model, the share of the capacity that the load needs
}

// guesser rates the loads of one class from their summaries, in constant time.
type guesser struct {
	*class
	normal  bool // the guesses are exact, apart from rounding
	limited bool // the risk has a limit
	z       float64
	price   objective.Price
}

func newGuesser(c *class) guesser {
	g := guesser{class: c, normal: c.hasNormalTotals(), price: c.one.Objective.Price()}
	var level float64
	switch level, g.limited = c.one.Objective.Limit(); {
	case level <= 0:
		g.z = math.Inf(1)
	case level >= 1:
		g.z = math.Inf(-1)
	default:
		g.z = numeric.NormalTailInverse(level)
	}
	return g
}

// doubt returns by about how many deviations a guess may misplace the total.
func (g *guesser) doubt(s *summary) float64 {
	const forOneCopy, fewCopies = 0.6, 8
	if g.normal || s.copies == 0 || !g.limited && s.copies > fewCopies {
		return 0
	}
	return forOneCopy / float64(s.copies)
}

// guess rates a load as if it were lighter by hope deviations. It corrects the normal law for
// skewness, by the first term of the Cornish–Fisher series or the Edgeworth series.
func (g *guesser) guess(s *summary, hope float64) rating {
	if s.copies == 0 {
		return rating{}
	}
	const mostSkewness = 2
	sd, skew := 0.0, 0.0
	if s.variance > 0 {
		sd = math.Sqrt(s.variance)
		if !g.normal {
			skew = max(-mostSkewness, min(s.third/s.variance/sd, mostSkewness)) / 6
		}
	}
	capacity := g.Capacity + numeric.Slack(g.Capacity)
	if g.limited {
		need := s.greatest
		if g.z < -math.MaxFloat64 {
			need = 0
		} else if g.z < math.MaxFloat64 {
			need = min(need, s.mean+float64(sd*(g.z+float64(skew*(float64(g.z*g.z)-1))-hope)))
		}
		return rating{worth: -g.Cost, fault: max(need-capacity, 0), fill: need / capacity}
	}
	over, excess := 0.0, max(s.mean-capacity, 0)
	if sd > 0 && s.greatest > capacity {
		z := (capacity-s.mean)/sd + hope
		tail, density := numeric.NormalTail(z), numeric.NormalDensity(z)
		over = max(0, min(tail+float64(skew*density*(float64(z*z)-1)), 1))
		excess = sd * max(density-float64(z*tail)+float64(skew*z*density), -z, 0)
	} else if excess > 0 {
		over = 1
	}
	atRisk := float64(g.price.Penalty*over) + float64(g.price.Cost*excess)
	return rating{worth: g.one.Objective.Worth(s.gross, atRisk) - g.Cost}
}
