package chain

// listing walks the loads of an interval that every plane puts above a floor.
type listing struct {
	*search
	floor        float64
	mostVariance float64
}

// lower lowers an interval's bound by listing the loads just below it. Each listing goes deeper than the last,
// so the best loads are met first, and they cut the later listings short.
func (s *search) lower(v *interval) {
	const (
		firstDepth = 1.0 / 64 // of the lead
		deeper     = 1.5
	)
	// Tangents on both sides of the best one rule out the loads whose mean is too far from it.
	aside := [len(s.functions)]float64{0, -0.05, 0.05, -0.25, 0.25}
	for k := range s.functions {
		s.look(&s.functions[k], v, v.score+aside[k])
	}
	if v.depth == 0 {
		v.depth = firstDepth * (v.bound - s.turn.Target())
	}
	v.depth = max(v.depth*deeper, s.rounding)
	floor := v.bound - v.depth
	l := listing{search: s, floor: max(floor, s.turn.Target()), mostVariance: v.hi*v.hi + s.allowance}
	if l.extend(partial{}, 0) {
		v.bound = floor
	}
}

// extend lists the loads that start as given, and reports false if it had to stop.
func (l *listing) extend(p partial, place int) bool {
	l.steps++
	if l.steps >= stepsPerNode && !l.spend() {
		return false
	}
	if p.variance > l.mostVariance {
		return true
	}
	for k := range l.functions {
		if l.functions[k].ceiling(&p, place) <= l.floor {
			return true
		}
	}
	if place == len(l.Items) {
		l.offer(&p)
		l.floor = max(l.floor, l.turn.Target())
		return true
	}
	item := &l.Items[place]
	l.counts[place] = 1
	if item.Most > 0 && !l.extend(p.take(item), place+1) {
		return false
	}
	l.counts[place] = 0
	return item.Least > 0 || l.extend(p.skip(item), place+1)
}
