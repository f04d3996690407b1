package renewal

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// Spec has the fields of burglar.Item, which documents them.
type Spec struct {
	Success   float64
	Weight    dist.Dist
	Value     dist.Dist
	UnitValue float64
}

// Item is a valid Spec, reduced to a chance of success q and a gain R.
type Item struct {
	Success, Failure float64 // q and 1 − q
	Mean             float64 // E[R]

	gain         dist.Dist // R is scale times this, after tilting by exp(−tilt·x)
	scale, tilt  float64
	weight       dist.Dist // nil if Success was given
	capacity     float64
	proportional float64 // the unit value, if the value is not independent
	value        dist.Dist
}

// newItem checks a Spec against the mean of the exponential capacity, which is 0 if there is none.
func newItem(s Spec, capacity float64) (Item, error) {
	if err := s.validate(capacity); err != nil {
		return Item{}, err
	}
	it := Item{Success: s.Success, Failure: 1 - s.Success, scale: 1, capacity: capacity, proportional: s.UnitValue, value: dist.Constant(0)}
	if s.Value != nil {
		it.value = law.Simplify(s.Value)
	}
	it.gain, it.Mean = it.value, it.value.Moments().Mean
	if s.Weight != nil {
		it.weight = law.Simplify(s.Weight)
		log := real(it.weight.LogLaplace(complex(1/capacity, 0)))
		if it.Success, it.Failure = math.Exp(log), -math.Expm1(log); s.UnitValue > 0 && it.Success > 0 {
			it.gainByWeight()
		}
	}
	if it.Failure <= 0 && it.Mean > 0 {
		return it, check.Refuse(solvers.ErrUnbounded, "", "it never fails, so it pays to go on for ever")
	} else if it.Failure <= 0 {
		return it, check.Invalid("", "it never fails and never gains; remove it")
	}
	return it, nil
}

func (s Spec) validate(capacity float64) error {
	err := cmp.Or(check.Between("success", s.Success, 0, 1), check.NonNegative("unit_value", s.UnitValue))
	if err == nil && (s.Value != nil || s.Weight == nil && s.UnitValue == 0) {
		err = law.ValidateNonNegative("value", s.Value)
	}
	if err == nil && s.Weight != nil {
		err = law.ValidateNonNegative("weight", s.Weight)
	}
	switch {
	case err != nil:
		return err
	case s.Weight != nil && s.Success != 0:
		return check.Invalid("success", "cannot be given together with weight")
	case s.Weight != nil && capacity == 0:
		return check.Invalid("weight", "needs an exponential capacity")
	case s.UnitValue != 0 && s.Value != nil:
		return check.Invalid("value", "cannot be given together with unit_value")
	case s.UnitValue != 0 && s.Weight == nil:
		return check.Invalid("unit_value", "needs a weight")
	}
	return nil
}

// gainByWeight sets R to u·W given that W fitted, whose law is W's tilted by exp(−W/m).
func (it *Item) gainByWeight() {
	u := it.proportional
	m := it.capacity
	if gamma, ok := dist.AsGamma(it.weight); ok { // a tilted gamma is a gamma of a smaller scale
		it.gain = law.Simplify(dist.Gamma{Shape: gamma.Shape, Scale: u / (1/m + 1/gamma.Scale)})
		it.Mean = it.gain.Moments().Mean
		return
	}
	it.gain = it.weight
	it.scale = u
	it.tilt = 1 / m

	// The mean is minus the derivative of the log-transform, here by an imaginary step.
	const relativeStep = 1e-5 // the error is of the order of its square
	moments := it.weight.Moments()
	h := relativeStep * max(1/m, 1/(moments.Mean+math.Sqrt(moments.Variance)))
	it.Mean = -u * math.Remainder(imag(it.weight.LogLaplace(complex(1/m, h))), 2*math.Pi) / h
}

// Critical returns b = q·E[R]/(1 − q), the held value at which stopping ties with one last attempt.
func (it *Item) Critical() float64 { return it.Success * it.Mean / it.Failure }

// IsExponential reports whether R is exponential.
func (it *Item) IsExponential() bool {
	_, ok := dist.AsExponential(it.gain)
	return ok && it.Success > 0
}

// Attempter plays one attempt.
type Attempter func(rng *stream.Stream) (gain float64, succeeded bool)

// Attempters returns each item's Attempter, and a bound on the mean number of attempts in a run.
func Attempters(items []Item) (attempters []Attempter, longest float64) {
	for i := range items {
		attempters, longest = append(attempters, items[i].attempter()), max(longest, 1/items[i].Failure)
	}
	return attempters, longest
}

// attempter draws an item's weight and a fresh capacity, if it has one, so that a simulation also checks the reduction to q and R.
func (it *Item) attempter() Attempter {
	value := law.NewSampler(it.value)
	if it.weight == nil {
		return func(rng *stream.Stream) (float64, bool) { return value.Draw(rng), rng.Rand.Float64() < it.Success }
	}
	weight := law.NewSampler(it.weight)
	return func(rng *stream.Stream) (float64, bool) {
		w := weight.Draw(rng)
		return value.Draw(rng) + it.proportional*w, w <= it.capacity*rng.Rand.ExpFloat64()
	}
}

// NewItems checks all of a problem's items.
func NewItems(specs []Spec, capacity float64, limit int) ([]Item, error) {
	specs = law.ShareIn(specs, func(s *Spec) *dist.Dist { return &s.Weight })
	specs = law.ShareIn(specs, func(s *Spec) *dist.Dist { return &s.Value })
	if err := cmp.Or(check.NonNegative("capacity.mean", capacity), check.ItemCount(len(specs), limit)); err != nil {
		return nil, err
	}
	items := make([]Item, len(specs))
	for i, spec := range specs {
		var err error
		if items[i], err = newItem(spec, capacity); err != nil {
			return nil, check.Within(i+1, "", err)
		}
	}
	return items, nil
}

// StopAt returns the greatest critical value, from which on it is optimal to stop.
func StopAt(items []Item) float64 {
	top := 0.0
	for i := range items {
		top = max(top, items[i].Critical())
	}
	return top
}
