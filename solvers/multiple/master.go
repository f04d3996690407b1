package multiple

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers/internal/lp"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// master is the linear program of a node, with the loads that have been brought in so far.
//
// Its rows are, in this order: for each kind, that the loads hold the copies that are taken; for
// each group, its number of loads; and the rules over all knapsacks. Its columns are: for each item,
// its count above its least; for each kind, the copies that no load holds; for each group, the loads
// that it lacks; and how often each load is used. What is missing costs the node's penalty.
type master struct {
	*search
	node   *node
	lo, hi []int // by item
	room   []int // by kind: the most copies in all
	most   []int // by group: the most loads

	program    lp.Program
	relaxation rules.Relaxation
	columns    []*column
	present    map[*column]bool
	entries    []lp.Entry
}

func (m *master) groupRow(g int) int { return len(m.kinds) + g }
func (m *master) firstMissing() int  { return len(m.Items) }
func (m *master) firstLoad() int     { return len(m.Items) + len(m.kinds) + len(m.node.groups) }

// build sets up the program of a node, and reports false if the rules leave the node no plan.
func (m *master) build(n *node) bool {
	var ok bool
	if m.lo, m.hi, ok = m.box(n); !ok {
		return false
	}
	m.node, m.room, m.most = n, m.kindTotals(m.hi), n.mostLoads()
	m.columns, m.present = nil, map[*column]bool{}

	spans, columnOf := make([]float64, len(m.Items)), make([]int, len(m.Items))
	for i := range m.Items {
		spans[i], columnOf[i] = float64(m.hi[i]-m.lo[i]), i
	}
	m.program.Reset(m.gains, spans)
	for k, required := range m.kindTotals(m.lo) {
		m.entries = m.entries[:0]
		for _, i := range m.kinds[k].items {
			m.entries = append(m.entries, lp.Entry{Index: i, Value: 1})
		}
		least := float64(-required)
		if m.kinds[k].droppable { // the loads may hold a surplus, which keeps the price from being negative
			least = math.Inf(-1)
		}
		m.program.AddSparseRow(m.entries, least, float64(-required))
	}
	for _, g := range n.groups {
		m.program.AddSparseRow(nil, float64(g.least), float64(g.most))
	}
	for k, room := range m.room {
		m.program.AddColumn(-n.penalty, 0, float64(room+1), []lp.Entry{{Index: k, Value: -1}})
	}
	for at, g := range n.groups {
		m.program.AddColumn(-n.penalty, 0, float64(2*g.least), []lp.Entry{{Index: m.groupRow(at), Value: 1}})
	}
	m.relaxation.Start(m.overall, &m.program, m.lo, m.hi, columnOf)
	if n.start != nil {
		m.resume(n.start)
	}
	work.Add(m.ctx, 200*m.program.Columns())
	return true
}

// resume brings in the loads and the basis with which an earlier program ended.
func (m *master) resume(from *start) {
	firstRule, firstLoad := len(m.kinds)+from.groups, len(m.Items)+len(m.kinds)+from.groups
	placeOf := make([]int, len(from.columns))
	for n, col := range from.columns {
		placeOf[n] = -1
		if m.admits(col) {
			placeOf[n] = m.program.Columns()
			m.add(col)
		}
	}
	var basis lp.Basis
	for _, r := range from.basis.Rows {
		if r >= firstRule {
			r += len(m.node.groups) - from.groups
		}
		if r < len(m.program.Rows) {
			basis.Rows = append(basis.Rows, r)
		}
	}
	for _, j := range from.basis.Columns {
		if j >= firstLoad {
			j = placeOf[j-firstLoad]
		}
		if j >= 0 {
			basis.Columns = append(basis.Columns, j)
		}
	}
	m.program.SetBasis(basis)
}

// save returns the basis, and the loads that are in it or close to entering it.
func (m *master) save() *start {
	m.prune(len(m.program.Rows) + 30)
	return &start{columns: m.columns, basis: m.program.Basis(), groups: len(m.node.groups)}
}

// prune keeps the loads that are in use or basic, and so many of the best others. It
// reports whether it removed any; the program must then be solved again before it is read.
func (m *master) prune(others int) bool {
	first := m.firstLoad()
	reduced := slices.Clone(m.program.Reduced[first:])
	for _, j := range m.program.Basis().Columns {
		if j >= first {
			reduced[j-first] = math.Inf(1)
		}
	}
	var idle []int
	for n, d := range reduced {
		if !math.IsInf(d, 1) && m.program.X[first+n] == 0 {
			idle = append(idle, n)
		}
	}
	if len(idle) <= others {
		return false
	}
	slices.SortStableFunc(idle, func(a, b int) int { return cmp.Compare(reduced[b], reduced[a]) })
	for _, n := range idle[others:] {
		delete(m.present, m.columns[n])
	}
	m.program.RemoveColumns(func(j int) bool { return j >= first && !m.present[m.columns[j-first]] })
	m.columns = slices.DeleteFunc(m.columns, func(col *column) bool { return !m.present[col] })
	return true
}

// admits reports whether a plan of the node may have a load.
func (m *master) admits(col *column) bool {
	for _, t := range col.terms {
		if t.Count > m.room[t.Type] {
			return false
		}
	}
	return m.most[m.node.leafOf(col)] > 0
}

// add brings a load into the program, and reports false if it was there.
func (m *master) add(col *column) bool {
	if m.present[col] {
		return false
	}
	m.present[col] = true
	m.columns = append(m.columns, col)
	m.entries = m.entries[:0]
	most := float64(m.classes[col.class].size)
	for _, t := range col.terms {
		m.entries = append(m.entries, lp.Entry{Index: t.Type, Value: float64(-t.Count)})
		most = min(most, float64(m.room[t.Type])/float64(t.Count))
	}
	for at := m.node.leafOf(col); at >= 0; at = m.node.groups[at].parent {
		most = max(most, float64(m.node.groups[at].least))
		m.entries = append(m.entries, lp.Entry{Index: m.groupRow(at), Value: 1})
	}
	// The column must not rest at its bound, for then the rows' prices would not account for it.
	const headroom = 0.1
	m.program.AddColumn(float64(col.worth.Guess), 0, most+headroom, m.entries)
	return true
}

// solve solves the program, with the links that its solution would break.
func (m *master) solve() lp.Status {
	for {
		before := m.program.Pivots
		_, status := m.program.Solve(m.ctx, math.Inf(-1))
		work.Add(m.ctx, (m.program.Pivots-before+5)*m.workOfPivot())
		if status != lp.Optimal || !m.relaxation.AddViolated() {
			return status
		}
	}
}

func (m *master) workOfPivot() int {
	entries := 4 * m.program.Columns()
	for _, col := range m.columns {
		entries += len(col.terms)
	}
	rows := len(m.program.Rows)
	return 2*rows*rows + 12*entries
}

// value returns the objective of the program's solution.
func (m *master) value() float64 {
	value := -m.node.penalty * m.missing()
	for i, gain := range m.gains {
		value += gain * m.relaxation.Count(i)
	}
	for n, col := range m.columns {
		value += float64(col.worth.Guess) * m.use(n)
	}
	return value
}

// use returns how often the solution uses one of the columns.
func (m *master) use(n int) float64 { return m.program.X[m.firstLoad()+n] }

// missing returns the copies and loads that the solution lacks.
func (m *master) missing() float64 {
	sum := 0.0
	for _, x := range m.program.X[m.firstMissing():m.firstLoad()] {
		sum += x
	}
	return sum
}

// setPenalty changes what the missing copies and loads cost.
func (m *master) setPenalty(penalty float64) {
	m.node.penalty = penalty
	for j := m.firstMissing(); j < m.firstLoad(); j++ {
		m.program.SetCost(j, -penalty)
	}
}

// counts returns each item's count in the solution, with each chain filled in its order.
func (m *master) counts() []float64 {
	counts := make([]float64, len(m.Items))
	for i := range counts {
		counts[i] = m.relaxation.Count(i)
	}
	for _, k := range m.kinds {
		extra := 0.0
		for _, i := range k.chain {
			extra += counts[i] - float64(m.lo[i])
		}
		for _, i := range k.chain {
			taken := min(extra, float64(m.hi[i]-m.lo[i]))
			counts[i] = float64(m.lo[i]) + taken
			extra -= taken
		}
	}
	return counts
}

// offerRounded offers the plan that is nearest to the solution.
func (m *master) offerRounded() {
	var loads []*column
	for n, col := range m.columns {
		for range int(math.Round(m.use(n))) {
			loads = append(loads, col)
		}
	}
	m.offer(rounded(m.counts()), loads)
}

func rounded(numbers []float64) []int {
	whole := make([]int, len(numbers))
	for i, x := range numbers {
		whole[i] = int(math.Round(x))
	}
	return whole
}
