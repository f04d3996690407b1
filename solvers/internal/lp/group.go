package lp

import (
	"cmp"
	"math"
	"slices"
)

// A group is a sparse row that shares no column with another group: a generalised upper bound.
// Its members are its columns and the variable of its sum, so that Σ coefficient·member = 0.
//
// While just one member is basic and within its bounds, the group is keyed: that member, the key,
// follows from the others, and the row stays out of the factor. The ratio test then passes changes
// of key as it passes bound flips, so that one pivot can change the choice in thousands of groups.

const (
	noKey = -1
	// A group has at most smallGroup columns, or room for at most fewChosen average ones.
	// Otherwise the ratio test would pass too many changes in it.
	smallGroup, fewChosen = 16, 4
)

// exchange is a step of the ratio test inside a keyed group: a member moves against the key.
type exchange struct {
	ratio       float64
	row, member int
}

// member returns the variable and the coefficient of a group's member. The last one is its sum.
func (p *Program) member(r, i int) (v int, a float64) {
	if entries := p.Rows[r].entries; i < len(entries) {
		return entries[i].Index, entries[i].Value
	}
	return len(p.objective) + r, -1
}

// claimGroup makes a row a group if it can be one. least is its least sum.
func (p *Program) claimGroup(r int, least float64) {
	row := &p.Rows[r]
	size := len(row.entries)
	if size == 0 || size > smallGroup && (row.Hi-least)*float64(size) > fewChosen*row.Span ||
		slices.ContainsFunc(row.entries, func(e Entry) bool { return p.grouped[e.Index] }) {
		return
	}
	for _, e := range row.entries {
		p.grouped[e.Index] = true
	}
	p.groups = append(p.groups, r)
}

// basicMembers returns how many of a group's columns are in the factor, and the last of them.
func (p *Program) basicMembers(row *Row) (count, last int) {
	for i, e := range row.entries {
		if p.factor.place[e.Index] != outside {
			count, last = count+1, i
		}
	}
	return count, last
}

// keyGroups keys every group that can be keyed.
func (p *Program) keyGroups() {
	for _, r := range p.groups {
		row := &p.Rows[r]
		if row.key != noKey {
			continue
		}
		count, i := p.basicMembers(row)
		if count == 0 && row.place == outside {
			p.solveGroup(r)
		} else if count == 1 && row.place != outside {
			// The basis is block triangular, so the rest of the inverse stays as it is.
			if j := row.entries[i].Index; p.lower[j] <= p.value[j] && p.value[j] <= p.upper[j] {
				p.factor.dropColumn(j)
				p.dropFactorRow(r)
				row.key = i
			}
		}
	}
}

// solveGroup keys a group whose only basic member is its sum. If that is beyond a limit, it flips
// the cheapest columns until one of them can be the key. If none can, it changes nothing.
func (p *Program) solveGroup(r int) {
	row, sum := &p.Rows[r], p.Columns()+r
	p.value[sum] = row.Dot(p.value)
	miss := p.miss(sum)
	if miss == 0 {
		row.key = len(row.entries)
		return
	}
	all, total := p.breaks[:0], 0.0
	for i, e := range row.entries {
		if relief := e.Value * p.swing[e.Index] * math.Copysign(1, miss); relief > 0 {
			all = append(all, breakpoint{math.Abs(p.cost[e.Index] / e.Value), relief, i})
			total += relief
		}
	}
	p.breaks = all
	need := math.Abs(miss)
	if !(total >= need) {
		return
	}
	slices.SortFunc(all, func(a, b breakpoint) int {
		return cmp.Or(cmp.Compare(a.ratio, b.ratio), a.index-b.index)
	})
	for len(all) > 1 && all[0].relief <= need {
		p.flip(row.entries[all[0].index].Index)
		need -= all[0].relief
		all = all[1:]
	}
	row.key = all[0].index
	key, a := p.member(r, row.key)
	p.value[key] += math.Copysign(need/a, p.swing[key])
	p.swing[key] = 0
	p.putAtBound(sum, miss < 0)
}

// listExchanges adds the breakpoints of a keyed group in their order, as far as they may be needed.
// It follows the group's best choice as the step grows, and then puts the group back as it was.
func (p *Program) listExchanges(r int, need, negligible float64) {
	row := &p.Rows[r]
	members, firstKey := len(row.entries)+1, row.key
	p.saved = p.saved[:0]
	for step := 0.0; need > 0; {
		key, a := p.member(r, row.key)
		keyCost, keySlope := p.cost[key]/a, p.slope[key]/a
		next, least, nextSlope := noKey, math.Inf(1), 0.0
		for i := range members {
			v, a := p.member(r, i)
			if slope := p.slope[v] - float64(a*keySlope); slope*p.swing[v] > negligible {
				if ratio := (float64(a*keyCost) - p.cost[v]) / slope; ratio < least {
					next, least, nextSlope = i, ratio, slope
				}
			}
		}
		if next == noKey {
			break
		}
		if len(p.saved) == 0 {
			for i := range members {
				v, _ := p.member(r, i)
				p.saved = append(p.saved, p.value[v], p.swing[v])
			}
		}
		if least > step {
			step = least
		}
		relief := math.Abs(nextSlope * p.exchange(r, next))
		p.breaks = append(p.breaks, breakpoint{step, relief, len(p.value) + len(p.exchanges)})
		p.exchanges = append(p.exchanges, exchange{step, r, next})
		need -= relief
	}
	for i := range len(p.saved) / 2 {
		v, _ := p.member(r, i)
		p.value[v], p.swing[v] = p.saved[2*i], p.saved[2*i+1]
	}
	row.key = firstKey
}

// exchange moves a member of a keyed group until it or the key is at a bound, and returns how far.
func (p *Program) exchange(r, i int) float64 {
	row := &p.Rows[r]
	v, a := p.member(r, i)
	key, keyA := p.member(r, row.key)
	swing := p.swing[v]
	keyMove := -swing * a / keyA
	room := p.lower[key] - p.value[key]
	if keyMove > 0 {
		room = p.upper[key] - p.value[key]
	}
	if math.Abs(keyMove) < math.Abs(room) {
		p.value[key] += keyMove
		p.flip(v)
		return swing
	}
	move := -room * keyA / a
	p.putAtBound(key, keyMove > 0)
	p.value[v] += move
	p.swing[v] = 0
	row.key = i
	return move
}

// eliminateKey subtracts the multiple of a keyed group's row that makes a line 0 at the key.
func (p *Program) eliminateKey(r int, line []float64) {
	row := &p.Rows[r]
	key, a := p.member(r, row.key)
	multiplier := line[key] / a
	row.addTo(line, -multiplier)
	line[p.Columns()+r] += multiplier
	line[key] = 0
}

// unkey makes a keyed group an ordinary row, so that a second member can become basic.
func (p *Program) unkey(r int) {
	p.eliminateKey(r, p.cost)
	p.eliminateKey(r, p.slope)
	if key, a := p.member(r, p.Rows[r].key); key < p.Columns() {
		p.factor.byRow = p.factor.byRow[:0] // no column of the factor is in this row
		p.findDirection(key)
		p.updateFactor(p.Columns()+r, key, a)
	}
	p.Rows[r].key = noKey
}
