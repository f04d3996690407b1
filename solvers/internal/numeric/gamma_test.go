package numeric

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// BenchmarkGammaTails times a tail and its partial mean, beside the two calls that gonum needs
// for them. Package dist tests the accuracy.
func BenchmarkGammaTails(b *testing.B) {
	for _, a := range []float64{0.4, 2.5, 12, 60, 1000} {
		point := func(i int) float64 { return max(a+float64(i%16-5)/2*math.Sqrt(a), a/4) }
		b.Run(fmt.Sprint("own/", a), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				GammaTails(a, 1, point(i))
			}
		})
		b.Run(fmt.Sprint("gonum/", a), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				mathext.GammaIncRegComp(a, point(i))
				mathext.GammaIncRegComp(a+1, point(i))
			}
		})
	}
}
