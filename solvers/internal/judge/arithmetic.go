package judge

import (
	"math"
	"math/big"
	"strconv"
	"sync"
)

const (
	// precision is the bits in every big.Float: about 154 digits.
	precision = 512
	// negligibleLog is the logarithm of a probability too small to show at that precision.
	negligibleLog = -360
)

// decimal returns the number that x prints as.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func blank() *big.Float              { return new(big.Float).SetPrec(precision) }
func whole(n int) *big.Float         { return blank().SetInt64(int64(n)) }
func fromRat(r *big.Rat) *big.Float  { return blank().SetRat(r) }
func long(x float64) *big.Float      { return fromRat(decimal(x)) }
func add(x, y *big.Float) *big.Float { return blank().Add(x, y) }
func sub(x, y *big.Float) *big.Float { return blank().Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return blank().Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return blank().Quo(x, y) }
func neg(x *big.Float) *big.Float    { return blank().Neg(x) }

// times returns n·x exactly.
func times(n int, x *big.Rat) *big.Rat { return new(big.Rat).Mul(big.NewRat(int64(n), 1), x) }

func short(x *big.Float) float64 {
	f, _ := x.Float64()
	return f
}

// floor returns the whole part of x, which is not negative, or a huge number if it is greater.
func floor(x *big.Rat) int {
	const huge = math.MaxInt / 2
	n := new(big.Int).Quo(x.Num(), x.Denom())
	if n.Cmp(big.NewInt(huge)) > 0 {
		return huge
	}
	return int(n.Int64())
}

// vanishes reports whether adding term to sum would change nothing.
func vanishes(term, sum *big.Float) bool {
	return term.Sign() == 0 || term.MantExp(nil) < sum.MantExp(nil)-precision
}

func power(x *big.Float, n int) *big.Float {
	result := whole(1)
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = mul(result, x)
		}
		x = mul(x, x)
	}
	return result
}

// exp halves x until it is small, sums the Taylor series and squares back.
func exp(x *big.Float) *big.Float {
	// Adding numbers of very different exponents takes as many bits as they are apart.
	const underflow = -1e5
	const smallBits = 12
	if short(x) < underflow {
		return whole(0)
	}
	halvings := max(x.MantExp(nil)+smallBits, 0)
	small := blank().SetMantExp(x, -halvings)
	sum := whole(1)
	term := whole(1)
	for n := 1; !vanishes(term, sum); n++ {
		term = quo(mul(term, small), whole(n))
		sum = add(sum, term)
	}
	for range halvings {
		sum = mul(sum, sum)
	}
	return sum
}

// log corrects the float64 logarithm y by the series of ln(1 + d), where 1 + d = x·exp(−y).
func log(x *big.Float) *big.Float {
	mantissa := blank()
	exponent := x.MantExp(mantissa)
	sum := blank().SetFloat64(math.Log(short(mantissa)) + float64(exponent)*math.Ln2)
	minusD := sub(whole(1), quo(x, exp(sum)))
	term := minusD
	for n := 1; !vanishes(term, whole(1)); n++ {
		sum = sub(sum, quo(term, whole(n)))
		term = mul(term, minusD)
	}
	return sum
}

// rootTwoPi is √(2π), by the iteration of Gauss and Legendre, which doubles its digits at each step.
var rootTwoPi = sync.OnceValue(func() *big.Float {
	const steps = 10
	a := whole(1)
	b := blank().Sqrt(long(0.5))
	t := long(0.25)
	for n := range steps {
		mean := quo(add(a, b), whole(2))
		t = sub(t, mul(whole(1<<n), power(sub(a, mean), 2)))
		b = blank().Sqrt(mul(a, b))
		a = mean
	}
	return blank().Sqrt(quo(power(add(a, b), 2), mul(whole(2), t)))
})

// From stirlingStart on, Stirling's series is accurate to full precision after stirlingTerms terms.
const (
	stirlingStart = 200
	stirlingTerms = 55
)

// stirlingCoefficients are B₂ₖ/(2k(2k − 1)) for k = 1, 2, …, with the Bernoulli numbers by Akiyama and Tanigawa's triangle.
var stirlingCoefficients = sync.OnceValue(func() []*big.Float {
	var coefficients []*big.Float
	var row []*big.Rat
	for n := 0; n <= 2*stirlingTerms; n++ {
		row = append(row, big.NewRat(1, int64(n+1)))
		for j := n; j > 0; j-- {
			row[j-1] = times(j, new(big.Rat).Sub(row[j-1], row[j]))
		}
		if n > 0 && n%2 == 0 {
			coefficients = append(coefficients, quo(fromRat(row[0]), whole(n*(n-1))))
		}
	}
	return coefficients
})

// logGamma returns ln Γ(a) for a > 0.
func logGamma(a *big.Float) *big.Float {
	divisor := whole(1)
	for short(a) < stirlingStart {
		divisor = mul(divisor, a)
		a = add(a, whole(1))
	}
	sum := sub(mul(sub(a, long(0.5)), log(a)), a)
	inversePower := quo(whole(1), a)
	inverseSquare := power(inversePower, 2)
	for _, coefficient := range stirlingCoefficients() {
		sum = add(sum, mul(coefficient, inversePower))
		inversePower = mul(inversePower, inverseSquare)
	}
	return add(sum, log(quo(rootTwoPi(), divisor)))
}
