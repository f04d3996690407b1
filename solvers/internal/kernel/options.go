package kernel

import "math"

// Pad is the number of entries that AddOptions handles at a time.
const Pad = 16

// Option is a chance to move from entry j to entry j − Shift and earn something.
type Option struct {
	Shift       int // not negative
	Earns, Prob float64
}

// AddOptions sets dst[j] to x[j] + Σ Prob·max(x[j − Shift] + Earns − x[j], 0) for j from lo to
// before hi, which are positive multiples of Pad. The options must be in rising order of Shift.
// The first Pad entries of x must be −Inf, and no option leads to them or past them.
// Each option can add a rounding of the size of x[j].
func AddOptions(dst, x []float64, lo, hi int, options []Option) {
	dst, x = dst[:hi], x[:hi]
	if fused && lo < hi && len(options) > 0 {
		addOptionsVector(&dst[0], &x[0], lo, hi, &options[0], len(options))
		return
	}
	addOptionsGo(dst, x, lo, hi, options)
}

func addOptionsGo(dst, x []float64, lo, hi int, options []Option) {
	for j := lo; j < hi; j++ {
		var sum, total float64
		for _, o := range options {
			if o.Shift >= j&^(Pad-1) { // it leads nowhere from any of these Pad entries
				break
			}
			sum = math.FMA(o.Prob, max(x[j-o.Shift]+o.Earns, x[j]), sum)
			total += o.Prob
		}
		dst[j] = x[j] + math.FMA(-total, x[j], sum)
	}
}
