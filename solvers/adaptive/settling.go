package adaptive

// settled reports that the optimal value at column 0 will be the same on every higher row, so that the
// time need not grow with the capacity. With memoryless weights and whole shifts the recursion does
// not depend on the row but through the value of stopping, which only falls. So if no insert can ever
// rise above this row's V, no V rises; and a type of the best unit value keeps column 0 where it is.
func (s *sweep) settled(r int) bool {
	if r == 0 || r%4 != 0 || s.rule != Optimal && s.rule != SingleType || !s.exactCols || s.sign > 0 {
		return false
	}
	v, kept := s.levels[0].band(), false
	for i, in := range s.inserts {
		if in.past != nil {
			return false
		}
		kept = kept || in.shift == 0 && s.options[i][0] == v[0]
	}
	for i := len(s.inserts) - 1; i >= 0 && kept; i-- {
		kept = s.inserts[i].shift == 0 || s.inserts[i].staysBelow(v, s.previous)
	}
	return kept
}

// staysBelow reports whether the insert's value will never exceed v, as long as V does not. It builds
// the least function above the current value that the recursion cannot raise.
func (in *insert) staysBelow(v, ceiling []float64) bool {
	skip := int(in.shift)
	for c := len(v) - 1; c >= 0; c-- {
		next := in.edge.fixed
		if from := c + skip; from < len(v) {
			next = ceiling[from] + float64(in.rates[1]*(v[from]-ceiling[from]))
		}
		if next > v[c] {
			return false
		}
		if ceiling[c] = next; in.moved[c] > next {
			ceiling[c] = in.moved[c]
		}
	}
	return true
}
