package burglar

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// logLinear is V for exponential gains: by Theorem 8, ln V has slope h_i = (1 − q_i)/E[R_i] where type i is used.
type logLinear struct {
	pieces []piece // from the top down
}

type piece struct {
	top, value, slope float64 // value is V(top)
	item              int
}

// switchPoints is the scheme of §4.2.1. From the stopping point down, the next switch is the highest
// point at which a type of smaller h ties with the current one, (4.7).
func switchPoints(ctx context.Context, items []renewal.Item) (*logLinear, error) {
	slope := func(i int) float64 { return items[i].Failure / items[i].Mean }
	top, current := renewal.StopAt(items), Stop
	// ratio[i] is q_i·E V(top + R_i) / V(top), which is 1 for the type in use.
	ratio := make([]float64, len(items))
	for i, it := range items {
		if ratio[i] = it.Success * (1 + it.Mean/top); it.Critical() == top && (current == Stop || slope(i) < slope(current)) {
			current = i
		}
	}
	v := &logLinear{}
	for value := top; ; {
		v.pieces = append(v.pieces, piece{top, value, slope(current), current})
		// At a distance x below top, the ratio obeys ratio' = λ·q − (λ − h)·ratio, with λ = 1/E[R_i].
		below := func(i int, x float64) float64 {
			rate, decay := 1/items[i].Mean, 1/items[i].Mean-slope(current)
			integral := x
			if decay != 0 {
				integral = -math.Expm1(-decay*x) / decay
			}
			return ratio[i] + (rate*items[i].Success-decay*ratio[i])*integral
		}
		distance, next := top, Stop
		for i := range items {
			if slope(i) < slope(current) && below(i, distance) > 1 {
				distance, next = numeric.Bisect(0, distance, func(x float64) bool { return below(i, x) < 1 }), i
			}
		}
		if next == Stop || distance >= top {
			return v, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i := range items {
			ratio[i] = below(i, distance)
		}
		if distance <= 1e-12*top { // two types tie at the same point
			v.pieces = v.pieces[:len(v.pieces)-1]
			distance = 0
		}
		top, value, current = top-distance, value*math.Exp(-slope(current)*distance), next
	}
}

func (v *logLinear) value(held float64) float64 {
	for _, p := range slices.Backward(v.pieces) {
		if held < p.top {
			return p.value * math.Exp(p.slope*(held-p.top))
		}
	}
	return held
}

func (v *logLinear) stretches() (stretches []Stretch) {
	for _, p := range slices.Backward(v.pieces) {
		stretches = append(stretches, Stretch{p.top, p.item})
	}
	return stretches
}
