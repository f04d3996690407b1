package improvement

import (
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// mover changes a load by moves that mend the rules which they break. It keeps the gross value and
// the total size, so that most moves are judged without an evaluation.
type mover struct {
	*rules.Tracker
	in          *problem.Instance
	sizes       []float64 // by type
	gross, size float64
	steps       int // a measure of work
}

// mark is a state to which a mover can return.
type mark struct {
	changes     int
	gross, size float64
}

func newMover(in *problem.Instance, counts []int) *mover {
	return &mover{Tracker: in.Rules.Track(counts), in: in}
}

// measureBy sets the size of each type.
func (m *mover) measureBy(sizes []float64) {
	m.sizes, m.gross, m.size = sizes, 0, 0
	for i, count := range m.Counts {
		m.gross += float64(count) * m.in.Values[i]
		m.size += float64(count) * sizes[i]
	}
}

func (m *mover) mark() mark { return mark{len(m.Journal()), m.gross, m.size} }

func (m *mover) returnTo(at mark) {
	for len(m.Journal()) > at.changes {
		m.Undo()
	}
	m.gross, m.size = at.gross, at.size
}

func (m *mover) set(i, count int) {
	more := float64(count - m.Counts[i])
	m.gross += more * m.in.Values[i]
	m.size += more * m.sizes[i]
	m.steps += 1 + len(m.Rows[i]) + (len(m.Excludes[i])+len(m.RequiredBy[i]))/8
	m.Set(i, count)
}

// move sets one count and mends the rules: it takes prerequisites, and drops what is excluded, what
// overfills a row and what has lost a prerequisite. Then it drops the prerequisites that earn
// nothing and are no longer needed. If the rules stay broken, it changes nothing and reports false.
func (m *mover) move(i, count int) bool {
	const mostChanges = 256 // mending can go round in circles
	if count < m.Least(i) || count > m.in.Rules.Most(i) {
		return false
	}
	start := m.mark()
	m.set(i, count)
	end := start.changes + mostChanges
	for k := start.changes; !m.Allowed() && k < min(len(m.Journal()), end); k++ {
		m.mend(m.Journal()[k].Type, start)
	}
	if !m.Allowed() || m.Counts[i] != count {
		m.returnTo(start)
		return false
	}
	for k := start.changes; k < len(m.Journal()); k++ {
		if change := m.Journal()[k]; change.To == 0 {
			m.dropNeedless(m.Requires[change.Type])
		}
	}
	return true
}

func (m *mover) dropNeedless(prerequisites []int) {
	for _, j := range prerequisites {
		if m.Counts[j] > 0 && m.in.Values[j] <= 0 && !m.Needed(j) {
			before := m.mark()
			if m.set(j, 0); !m.Allowed() {
				m.returnTo(before)
			}
		}
	}
}

// mend changes other types so that the rules that name type i hold.
func (m *mover) mend(i int, start mark) {
	if m.Counts[i] == 0 {
		m.dropAll(m.RequiredBy[i])
	} else {
		for _, j := range m.Requires[i] {
			if m.Counts[j] == 0 && m.in.Rules.Most(j) > 0 {
				m.set(j, 1)
			}
		}
		if m.Excluded(i) {
			m.dropAll(m.Excludes[i])
		}
	}
	for _, entry := range m.Rows[i] {
		for m.Excess(entry.Row) != 0 {
			if !m.mendRow(entry.Row, start) {
				return
			}
		}
	}
}

func (m *mover) dropAll(types []int) {
	for _, j := range types {
		if m.Counts[j] > 0 {
			m.set(j, 0)
		}
	}
}

// mendRow moves a row towards its limits by the type that loses the least value for each unit of
// the row, among those that the move has not changed yet. It reports false if there is none.
func (m *mover) mendRow(row int, start mark) bool {
	excess, terms := m.Excess(row), m.in.Rules.Rows[row].Terms
	m.steps += len(terms) / 4
	best, bestCount, leastLoss := -1, 0, math.Inf(1)
	for _, term := range terms {
		j := term.Type
		lower := excess*term.Coefficient > 0
		available, loss := m.Counts[j]-m.Least(j), m.in.Values[j]
		if !lower {
			available, loss = m.in.Rules.Most(j)-m.Counts[j], -loss
		}
		if available <= 0 || term.Coefficient == 0 {
			continue
		}
		loss /= math.Abs(term.Coefficient)
		isChange := func(c rules.Change) bool { return c.Type == j }
		if loss >= leastLoss || slices.ContainsFunc(m.Journal()[start.changes:], isChange) {
			continue
		}
		copies := int(min(math.Ceil(math.Abs(excess/term.Coefficient)), float64(available)))
		if lower {
			copies = -copies
		}
		best, bestCount, leastLoss = j, m.Counts[j]+copies, loss
	}
	if best >= 0 {
		m.set(best, bestCount)
	}
	return best >= 0
}
