package dist_test

import (
	"math"
	"math/big"
	"sync"
)

// This file is the judge's arithmetic: elementary functions to about 70 digits, from math/big alone.

const bits = 256

type number = *big.Float

func blank() number                 { return new(big.Float).SetPrec(bits) }
func num(x float64) number          { return blank().SetFloat64(x) }
func add(x, y number) number        { return blank().Add(x, y) }
func sub(x, y number) number        { return blank().Sub(x, y) }
func mul(x, y number) number        { return blank().Mul(x, y) }
func quo(x, y number) number        { return blank().Quo(x, y) }
func neg(x number) number           { return blank().Neg(x) }
func sqrt(x number) number          { return blank().Sqrt(x) }
func shift(x number, by int) number { return blank().SetMantExp(x, by) }

func rounded(x number) float64 {
	f, _ := x.Float64()
	return f
}

// negligible reports whether term is below 2^−digits of sum.
func negligible(term, sum number, digits int) bool {
	return term.Sign() == 0 || term.MantExp(nil) < sum.MantExp(nil)-digits
}

// exp halves x until it is small, sums the series and squares back. It gives 0 far below any float64.
func exp(x number) number {
	if rounded(x) < -1e6 {
		return num(0)
	}
	halvings := max(x.MantExp(nil)+8, 0)
	x = shift(x, -halvings)
	sum := num(1)
	term := num(1)
	for n := 1.0; !negligible(term, sum, bits); n++ {
		term = quo(mul(term, x), num(n))
		sum.Add(sum, term)
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// log improves a float64 logarithm by Halley's method, which triples the digits each time.
func log(x number) number {
	y := num(math.Log(rounded(x)))
	for range 2 {
		e := exp(y)
		y.Add(y, shift(quo(sub(x, e), add(x, e)), 1))
	}
	return y
}

var twoPi = sync.OnceValue(func() number {
	pi, _ := blank().SetString("3.141592653589793238462643383279502884197169399375105820974944592307816406286")
	return shift(pi, 1)
})

// logGamma raises x to at least 200, where six terms of Stirling's series leave 1e-32.
func logGamma(x number) number {
	product := num(1)
	for ; rounded(x) < 200; x = add(x, num(1)) {
		product.Mul(product, x)
	}
	sum := sub(mul(sub(x, num(0.5)), log(x)), x)
	sum.Add(sum, shift(log(twoPi()), -1))
	power := x
	for _, c := range [][2]float64{{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}} {
		sum.Add(sum, quo(num(c[0]), mul(num(c[1]), power)))
		power = mul(power, mul(x, x))
	}
	for product.MantExp(nil) > 1000 { // keep the first guess of log finite
		product = shift(product, -1000)
		sum.Sub(sum, log(shift(num(1), 1000)))
	}
	return sub(sum, log(product))
}

// complex256 is a complex number in the judge's arithmetic.
type complex256 struct{ re, im number }

func widen(z complex128) complex256 { return complex256{num(real(z)), num(imag(z))} }

func (z complex256) plus(w complex256) complex256 {
	return complex256{add(z.re, w.re), add(z.im, w.im)}
}

func (z complex256) scaled(a number) complex256 { return complex256{mul(z.re, a), mul(z.im, a)} }

func (z complex256) times(w complex256) complex256 {
	return complex256{sub(mul(z.re, w.re), mul(z.im, w.im)), add(mul(z.re, w.im), mul(z.im, w.re))}
}

func (z complex256) square() number { return add(mul(z.re, z.re), mul(z.im, z.im)) }

func (z complex256) inverse() complex256 {
	return complex256{z.re, neg(z.im)}.scaled(quo(num(1), z.square()))
}

func (z complex256) rounded() complex128 { return complex(rounded(z.re), rounded(z.im)) }

func (z complex256) exp() complex256 {
	halvings := max(z.im.MantExp(nil)+8, 0)
	angle := complex256{num(0), shift(z.im, -halvings)}
	sum := widen(1)
	term := widen(1)
	for n := 1.0; !negligible(term.square(), num(1), 2*bits); n++ {
		term = term.times(angle).scaled(quo(num(1), num(n)))
		sum = sum.plus(term)
	}
	for range halvings {
		sum = sum.times(sum)
	}
	return sum.scaled(exp(z.re))
}

// log improves a float64 logarithm by Newton's method.
func (z complex256) log() complex256 {
	near := z.rounded()
	y := widen(complex(math.Log(math.Hypot(real(near), imag(near))), math.Atan2(imag(near), real(near))))
	for range 2 {
		y = y.plus(z.times(y.scaled(num(-1)).exp())).plus(widen(-1))
	}
	return y
}
