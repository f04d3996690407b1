package chain

import "sort"

// line is height + slope·c, from a start up to the next line's start.
type line struct{ height, slope, start float64 }

// envelope is the greatest of some lines, for c from 0 on. Their slopes rise.
type envelope []line

func (e envelope) at(c float64) float64 {
	l := e[sort.Search(len(e)-1, func(k int) bool { return e[k+1].start > c })]
	return l.height + l.slope*c
}

// with adds a line whose slope is not less than the others', if it is the greatest anywhere from 0 to reach.
func (e envelope) with(l line, reach float64) envelope {
	for len(e) > 0 {
		last := e[len(e)-1]
		if l.height+l.slope*last.start >= last.height+last.slope*last.start {
			e = e[:len(e)-1]
			continue
		}
		l.start = (last.height - l.height) / (l.slope - last.slope)
		if !(l.start <= reach && l.slope > last.slope) {
			return e
		}
		return append(e, l)
	}
	l.start = 0
	return append(e, l)
}

// plane is constant + V − perMean·μ − perVariance·σ², with a perVariance that is not negative.
type plane struct{ constant, perMean, perVariance float64 }

// valueFunction has, for each place in the list, the most that the items from there on can add to a plane, as a function of
// the carry c: the covariance of the total so far with the item at that place, divided by the item's deviation s.
//
//	H_i(c) = max( H_(i+1)(ρc), v − perMean·m − perVariance·s·(s + 2c) + H_(i+1)(ρ(c + s)) )
type valueFunction struct {
	plane
	best []envelope
}

// gain returns what taking an item adds to the plane.
func (p *plane) gain(item *Item, carry float64) float64 {
	return item.Value - p.perMean*item.Mean - p.perVariance*item.SD*(item.SD+2*carry)
}

// solve fills in the function, for carries up to the reach of each place. It returns the number of lines.
func (f *valueFunction) solve(items []Item, reach []float64) (lines int) {
	if f.best == nil {
		f.best = make([]envelope, len(items)+1)
		f.best[len(items)] = envelope{{}}
	}
	for i := len(items) - 1; i >= 0; i-- {
		item := &items[i]
		skipped, taken := f.best[i+1], f.best[i+1]
		if item.Least > 0 {
			skipped = nil
		}
		if item.Most == 0 {
			taken = nil
		}
		gain := f.gain(item, 0)
		steeper := 2 * f.perVariance * item.SD
		merged := f.best[i][:0]
		for len(skipped)+len(taken) > 0 {
			var next line
			if len(taken) == 0 || len(skipped) > 0 && skipped[0].slope*item.Link < taken[0].slope*item.Link-steeper {
				next = line{height: skipped[0].height, slope: skipped[0].slope * item.Link}
				skipped = skipped[1:]
			} else {
				slope := taken[0].slope * item.Link
				next = line{height: taken[0].height + gain + slope*item.SD, slope: slope - steeper}
				taken = taken[1:]
			}
			merged = merged.with(next, reach[i])
		}
		f.best[i] = merged
		lines += len(merged)
	}
	return lines
}

// height returns the plane's greatest height over all loads.
func (f *valueFunction) height() float64 { return f.constant + f.best[0].at(0) }

// highest writes the counts of a load at which the plane is highest, and returns that load.
func (f *valueFunction) highest(items []Item, counts []int) (p partial) {
	for i := range items {
		item := &items[i]
		skipped, taken := p.skip(item), p.take(item)
		worthTaking := f.gain(item, p.carry)+f.best[i+1].at(taken.carry) > f.best[i+1].at(skipped.carry)
		counts[i] = 0
		p = skipped
		if item.Least > 0 || item.Most > 0 && worthTaking {
			counts[i] = 1
			p = taken
		}
	}
	return p
}

// ceiling returns the plane's greatest height over the loads that start as given, up to a place.
func (f *valueFunction) ceiling(p *partial, place int) float64 {
	return f.constant + p.gross - f.perMean*p.mean - f.perVariance*p.variance + f.best[place].at(p.carry)
}

// partial is a load whose first items are decided.
type partial struct{ gross, mean, variance, carry float64 }

func (p partial) skip(item *Item) partial {
	p.carry *= item.Link
	return p
}

func (p partial) take(item *Item) partial {
	return partial{p.gross + item.Value, p.mean + item.Mean, p.variance + item.SD*(item.SD+2*p.carry), (p.carry + item.SD) * item.Link}
}
