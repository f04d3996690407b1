package static

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/guarantee"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// Guarantee makes the limit α of Chance hold for all distributions that share a few facts with the
// stated ones. A load is then feasible if it meets an inequality, whose root is compared to within
// 1e-9 of itself. The capacity w must be a constant.
type Guarantee int

const (
	// NoGuarantee takes the distributions as they are stated.
	NoGuarantee = Guarantee(guarantee.None)
	// Chebyshev asks that mean + √((1 − α)/α · variance) ≤ w for the total weight.
	// It takes independent weights, and normal ones with a Correlation.
	Chebyshev = Guarantee(guarantee.Chebyshev)
	// Hoeffding asks that mean + √(ln(1/α)/2 · Σ range²) ≤ w, with a range for each copy.
	// It takes independent weights that have a least and a greatest value.
	Hoeffding = Guarantee(guarantee.Hoeffding)
)

func (p Problem) inequality() guarantee.Inequality { return guarantee.Inequality(p.Guarantee) }

// validateGuarantee takes a problem whose capacity, items and dependence are valid.
func (p Problem) validateGuarantee() error {
	refuse := func(reason string) error {
		return check.Refuse(solvers.ErrUnsupported, "guarantee", "%s", reason)
	}
	switch {
	case p.Guarantee == NoGuarantee:
		return nil
	case p.Guarantee != Chebyshev && p.Guarantee != Hoeffding:
		return check.Invalid("guarantee", "must be Chebyshev or Hoeffding, not %d", p.Guarantee)
	case p.Model != Chance:
		return check.Invalid("guarantee", "belongs to the chance model")
	case p.Capacity.Moments().Variance > 0:
		return refuse("needs a capacity that is a number")
	case p.Guarantee == Hoeffding && p.Dependent():
		return refuse("hoeffding needs independent weights, without a correlation or scenarios")
	case p.Scenarios != nil:
		return refuse("chebyshev does not take scenarios; " +
			"give normal weights with their means, deviations and correlation")
	}
	for i, item := range p.Items {
		reason := ""
		deviation := p.inequality().Deviation(item.Weight, p.MaxOverflowProbability)
		switch {
		case math.IsInf(p.inequality().Spread(item.Weight), 1):
			reason = "is unbounded, and the guarantee hoeffding needs a least and a greatest " +
				"value; chebyshev needs only a variance"
		case p.Dependent() && needsCopula(item.Weight):
			reason = "must be normal or a number for a guarantee with a correlation, " +
				"since only then does the correlation give the variance of the total"
		case p.Dependent() && deviation > check.MaxMagnitude:
			reason = "varies too much for a guarantee with a correlation and so small a limit"
		default:
			continue
		}
		return check.Within(i+1, "", check.Refuse(solvers.ErrUnsupported, "weight", "%s", reason))
	}
	return nil
}

// posed returns a problem without a guarantee that allows the same loads as a valid one.
func (p Problem) posed() Problem {
	if p.Guarantee == NoGuarantee {
		return p
	}
	q, limit := p.inequality(), p.MaxOverflowProbability
	most := guarantee.TooWide(p.Capacity.Moments().Mean)
	if p.Dependent() { // wide weights may cancel
		most = math.Inf(1)
	}
	p.Items = slices.Clone(p.Items)
	for i, item := range p.Items {
		p.Items[i].Weight = q.Weight(item.Weight, limit, most)
	}
	p.MaxOverflowProbability = q.Limit(limit)
	p.Guarantee = NoGuarantee
	return p
}

// restated returns a solution of the posed problem with the risk of the stated weights.
func (p Problem) restated(ctx context.Context, s Solution) (Solution, error) {
	if p.Guarantee == NoGuarantee || s.Counts == nil {
		return s, nil
	}
	var err error
	s.Evaluation, err = p.guaranteed(ctx, p.simplified().instance(), s.Counts, s.Feasible)
	return s, err
}

// guaranteed scores counts by the stated weights, given the verdict of the posed problem.
func (p Problem) guaranteed(
	ctx context.Context, stated *problem.Instance, counts []int, feasible bool,
) (Evaluation, error) {
	e := evaluation(stated.Evaluate(ctx, counts))
	e.Feasible = feasible
	q, capacity := p.inequality(), p.Capacity.Moments().Mean
	if !p.Dependent() {
		var total guarantee.Total
		for i, count := range counts {
			total.Add(q, p.Items[i].Weight, count)
		}
		e.OverflowCeiling = total.Ceiling(q, capacity)
		return e, nil
	}
	// The total is normal, so this takes no time.
	total, err := stated.Risk.Total(context.WithoutCancel(ctx), stated.Gather(counts, nil).Terms)
	if err != nil {
		return Evaluation{}, err
	}
	mean, variance := total.Moments()
	e.OverflowCeiling = q.Ceiling(mean, variance, capacity)
	return e, nil
}
