package improvement

import (
	"container/heap"
	"math"
	"slices"
)

// upgrade is a move that raises a type's count and the gross value.
type upgrade struct {
	item, count int
	cost        float64 // the size that it adds for each unit of value
}

// upgrades is a heap with the lowest cost on top.
type upgrades []upgrade

func (u upgrades) Len() int           { return len(u) }
func (u upgrades) Less(i, j int) bool { return u[i].cost < u[j].cost }
func (u upgrades) Swap(i, j int)      { u[i], u[j] = u[j], u[i] }
func (u *upgrades) Push(x any)        { *u = append(*u, x.(upgrade)) }
func (u *upgrades) Pop() any {
	*u = (*u)[:len(*u)-1]
	return nil // the caller has read the top, and returning it would allocate
}

// bestUpgrade tries a few more copies of a type. It reports false if they earn nothing.
func (m *mover) bestUpgrade(i int) (best upgrade, ok bool) {
	const growth = 8 // large counts rise in proportion, so that the steps are few
	count, before := m.Counts[i], m.mark()
	try := func(more int) {
		if more <= 0 || !m.move(i, count+more) {
			return
		}
		if gain := m.gross - before.gross; gain > 0 {
			if cost := (m.size - before.size) / gain; !ok || cost < best.cost {
				best, ok = upgrade{i, count + more, cost}, true
			}
		}
		m.returnTo(before)
	}
	try(min(1+count/growth, m.in.Rules.Most(i)-count))
	if count == 0 && len(m.Requires[i]) > 0 && m.in.Fill(i) >= 2 { // copies share a prerequisite
		try(int(min(m.in.Fill(i), float64(m.in.Rules.Most(i)))))
	}
	return best, ok
}

// fillUnderRules makes the cheapest upgrade again and again, and returns the best load on that
// path. On choose-one groups this is the greedy method of the multiple-choice knapsack problem.
// It leaves the mover as it found it.
func (s Search) fillUnderRules(m *mover) []int {
	start := m.mark()
	stops := s.upgradeUntilOverfull(m)
	path := slices.Clone(m.Journal()[start.changes:])
	m.returnTo(start)
	counts := make([]int, len(m.Counts))
	loadAt := func(stop int) []int {
		copy(counts, m.Counts)
		for _, change := range path[:stops[stop]-start.changes] {
			counts[change.Type] = change.To
		}
		return counts
	}
	byStop := func(stop []int, floor Rating) Rating {
		if s.Context.Err() != nil {
			return Worst
		}
		return s.Score(loadAt(stop[0]), floor)
	}
	return loadAt(peak(byStop, []int{0}, 0, 0, len(stops)-1))
}

// upgradeUntilOverfull returns the journal's length at the start and after each upgrade.
func (s Search) upgradeUntilOverfull(m *mover) (stops []int) {
	const overfull, stepsPerType, leastSteps = 1.5, 100, 2_000_000
	mostSize := m.size + overfull*m.in.Risk.Capacity().Mean
	mostSteps := m.steps + leastSteps + stepsPerType*len(m.Counts)
	goOn := func() bool { return m.size <= mostSize && m.steps < mostSteps && s.Context.Err() == nil }
	var queue upgrades
	enqueue := func(i int) {
		if m.in.Values[i] <= 0 || !goOn() {
			return
		}
		if u, ok := m.bestUpgrade(i); ok {
			heap.Push(&queue, u)
		}
	}
	for i := range m.Counts {
		enqueue(i)
	}
	stops = append(stops, len(m.Journal()))
	for len(queue) > 0 && goOn() {
		// Costs mostly rise as the load grows, so only the top one is brought up to date.
		stale := queue[0]
		u, ok := m.bestUpgrade(stale.item)
		if ok && u.cost > stale.cost+1e-9*math.Abs(stale.cost) {
			queue[0] = u
			heap.Fix(&queue, 0)
			continue
		}
		heap.Pop(&queue)
		from := len(m.Journal())
		if !ok || !m.move(u.item, u.count) {
			continue
		}
		stops = append(stops, len(m.Journal()))
		enqueue(u.item)
		for _, change := range m.Journal()[from:] {
			if change.From == 0 { // what requires it has become cheaper
				for _, j := range m.RequiredBy[change.Type] {
					enqueue(j)
				}
			}
		}
	}
	return stops
}
