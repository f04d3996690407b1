package kernel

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
func AddOptions(dst, x []float64, lo, hi int, options []Option) {
	dst, x = dst[:hi], x[:hi]
	if vectorised && lo < hi && len(options) > 0 {
		addOptionsVector(&dst[0], &x[0], lo, hi, &options[0], len(options))
		return
	}
	addOptionsGo(dst, x, lo, hi, options)
}

func addOptionsGo(dst, x []float64, lo, hi int, options []Option) {
	for j := lo; j < hi; j++ {
		sum := 0.0
		for _, o := range options {
			if j-o.Shift < Pad {
				break
			}
			if gain := x[j-o.Shift] + o.Earns - x[j]; gain > 0 {
				sum += float64(o.Prob * gain)
			}
		}
		dst[j] = x[j] + sum
	}
}
