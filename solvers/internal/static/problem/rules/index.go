package rules

import "slices"

// index lists the rules that name each type, by their numbers in Relaxation.
type index struct {
	byType [][]int32
	rules  int // how many there were
}

// Index makes Range read only the rules that name its type. Call it once the rules are complete.
func (r *Rules) Index() {
	r.index = index{byType: make([][]int32, len(r.Supply)), rules: r.count()}
	name := func(i, rule int) { r.index.byType[i] = append(r.index.byType[i], int32(rule)) }
	for rule, row := range r.Rows {
		for _, t := range row.Terms {
			name(t.Type, rule)
		}
	}
	for rule := len(r.Rows); rule < r.count(); rule++ {
		link, _ := r.link(rule)
		name(link.Type, rule)
		name(link.Other, rule)
	}
}

// count returns the number of rows and links.
func (r *Rules) count() int { return len(r.Rows) + len(r.Requires) + len(r.Excludes) }

// Range returns the counts of one type that the rules allow, if the other counts of an allowed
// vector stay as they are.
func (r *Rules) Range(counts []int, i int) (least, most int) {
	least, most = 0, r.Most(i)
	if r.Least != nil {
		least = min(r.Least[i], most)
	}
	if r.index.byType != nil && r.index.rules == r.count() {
		for _, rule := range r.index.byType[i] {
			least, most = r.rangeUnder(int(rule), counts, i, least, most)
		}
		return least, most
	}
	for rule := range r.count() {
		least, most = r.rangeUnder(rule, counts, i, least, most)
	}
	return least, most
}

// rangeUnder narrows a type's range by one rule.
func (r *Rules) rangeUnder(rule int, counts []int, i, least, most int) (int, int) {
	if rule >= len(r.Rows) {
		switch link, excludes := r.link(rule); {
		case link.Type == i && (counts[link.Other] > 0) == excludes,
			link.Other == i && excludes && counts[link.Type] > 0:
			return least, least
		case link.Other == i && !excludes && counts[link.Type] > 0:
			return min(max(least, 1), most), most
		}
		return least, most
	}
	row := r.Rows[rule]
	if !slices.ContainsFunc(row.Terms, func(t Term) bool { return t.Type == i }) {
		return least, most
	}
	// The other terms move into the limits, which leaves a row on this type alone.
	own, others, size := 0.0, 0.0, 0.0
	for _, t := range row.Terms {
		if t.Type == i {
			own = t.Coefficient
		} else {
			others += t.Coefficient * float64(counts[t.Type])
			size += max(t.Coefficient, -t.Coefficient) * float64(counts[t.Type])
		}
	}
	margin := rowMargin(size)
	n := narrowing{lo: []int{least}, hi: []int{most}}
	alone := Row{[]Term{{0, own}}, row.Lo - others - margin, row.Hi - others + margin}
	n.byRow(&alone)
	// Narrowing errs on the wide side, by a whole copy in a billion.
	breaks := func(count []int) bool {
		rise, fall := alone.slack(count, count)
		return rise < 0 || fall < 0
	}
	for !n.empty && n.lo[0] < n.hi[0] && breaks(n.hi) {
		n.hi[0]--
	}
	for !n.empty && n.lo[0] < n.hi[0] && breaks(n.lo) {
		n.lo[0]++
	}
	return n.lo[0], n.hi[0]
}
