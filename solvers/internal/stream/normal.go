package stream

import "math"

// The ziggurat of Marsaglia and Tsang covers the curve exp(-x²/2), x ≥ 0, with layers of equal area.
// The lowest layer is a rectangle and the tail beyond it, and the others are rectangles.
const (
	layerCount = 256
	tailStart  = 3.6541528853610088 // the one value for which the last layer ends at the top of the curve
)

type layer struct {
	width       float64
	inner       float64 // up to here, the layer lies wholly under the curve
	bottom, top float64
}

var layers = stackLayers()

func bell(x float64) float64 { return math.Exp(-x * x / 2) }

func stackLayers() (stack [layerCount]layer) {
	height := bell(tailStart)
	area := tailStart*height + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	stack[0] = layer{width: area / height, inner: tailStart, top: height}
	for i := 1; i < layerCount; i++ {
		below := stack[i-1]
		top := min(below.top+area/below.inner, 1)
		stack[i] = layer{width: below.inner, inner: math.Sqrt(-2 * math.Log(top)), bottom: below.top, top: top}
	}
	stack[layerCount-1].inner = 0 // and not the square root of a rounding error
	return stack
}

// pointInLayer picks a layer by the lowest 8 bits of a word, and a signed position in it by the highest 45.
func pointInLayer(word uint64) (*layer, float64) {
	l := &layers[word%layerCount]
	return l, float64(int64(word)>>19) * 0x1p-44 * l.width
}

const spareValues = 1 << 11

// spareBits returns the 11 bits that pointInLayer does not use, as a whole number below spareValues.
func spareBits(word uint64) float64 { return float64(word / layerCount % spareValues) }

// Normal returns a standard normal number.
func (s *Stream) Normal() float64 {
	l, x := pointInLayer(s.word())
	if math.Abs(x) < l.inner {
		return x
	}
	return s.normalAtEdge(l, x)
}

// normalAtEdge finishes the draw, about 1 in 70, whose point is not surely under the curve.
func (s *Stream) normalAtEdge(l *layer, x float64) float64 {
	if l == &layers[0] {
		return math.Copysign(s.normalTail(), x)
	}
	if l.bottom+s.uniform()*(l.top-l.bottom) < bell(x) {
		return x
	}
	return s.Normal()
}

// normalTail draws a normal number beyond tailStart, by rejection from an exponential.
func (s *Stream) normalTail() float64 {
	for {
		excess := -math.Log(s.uniform()) / tailStart
		if -2*math.Log(s.uniform()) > excess*excess {
			return tailStart + excess
		}
	}
}
