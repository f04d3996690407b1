package lp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
)

// model is a plain copy of a program, by which its answers are judged.
type model struct {
	cost, lower, upper []float64
	rows               [][]float64
	lo, hi             []float64
}

func (m *model) addRow(p *Program, row []float64, lo, hi float64, sparse bool) {
	m.rows, m.lo, m.hi = append(m.rows, row), append(m.lo, lo), append(m.hi, hi)
	if !sparse {
		p.AddRow(row, lo, hi)
		return
	}
	var entries []Entry
	for j, a := range row {
		entries = append(entries, Entry{j, a})
	}
	p.AddSparseRow(entries, lo, hi)
}

// span returns the least and greatest sum of a row over the bounds, and the size of its terms.
func (m *model) span(row []float64) (least, most, size float64) {
	for j, a := range row {
		least += min(a*m.lower[j], a*m.upper[j])
		most += max(a*m.lower[j], a*m.upper[j])
		size += max(math.Abs(a*m.lower[j]), math.Abs(a*m.upper[j]))
	}
	return least, most, size
}

func dot(a, b []float64) (sum float64) {
	for j := range a {
		sum += a[j] * b[j]
	}
	return sum
}

func (m *model) feasible(x []float64, tolerance float64) bool {
	for j := range x {
		margin := tolerance * (math.Abs(m.lower[j]) + math.Abs(m.upper[j]))
		if !(x[j] >= m.lower[j]-margin && x[j] <= m.upper[j]+margin) {
			return false
		}
	}
	for r, row := range m.rows {
		_, _, size := m.span(row)
		if sum := dot(row, x); sum < m.lo[r]-tolerance*size || sum > m.hi[r]+tolerance*size {
			return false
		}
	}
	return true
}

// checkOptimal checks that X is feasible and attains the bound that Dual gives by weak duality.
func (m *model) checkOptimal(t *testing.T, p *Program, bound float64) {
	t.Helper()
	reduced, dual := slices.Clone(m.cost), 0.0
	for r, row := range m.rows {
		least, most, _ := m.span(row)
		dual += max(p.Dual[r]*max(m.lo[r], least), p.Dual[r]*min(m.hi[r], most))
		for j, a := range row {
			reduced[j] -= p.Dual[r] * a
		}
	}
	_, most, _ := m.span(reduced)
	_, _, size := m.span(m.cost)
	value, margin := dot(m.cost, p.X), 1e-7*size+1e-8
	if !m.feasible(p.X, 2e-8) || math.Abs(dual+most-value) > margin || math.Abs(bound-value) > margin {
		t.Fatalf("bound %v, dual %v, value %v at %v in %+v", bound, dual+most, value, p.X, m)
	}
}

// bestVertex solves every square system of bounds and limits, and returns the best feasible value.
func (m *model) bestVertex() float64 {
	n := len(m.cost)
	var planes [][]float64
	for j := range n {
		for _, end := range []float64{m.lower[j], m.upper[j]} {
			plane := make([]float64, n+1)
			plane[j], plane[n] = 1, end
			planes = append(planes, plane)
		}
	}
	for r, row := range m.rows {
		for _, end := range []float64{m.lo[r], m.hi[r]} {
			if !math.IsInf(end, 0) {
				planes = append(planes, append(slices.Clone(row), end))
			}
		}
	}
	best := math.Inf(-1)
	// Each chosen plane eliminates one unknown from the planes after it.
	var choose func(rest, chosen [][]float64, pivots []int)
	choose = func(rest, chosen [][]float64, pivots []int) {
		if len(chosen) == n {
			x := make([]float64, n)
			for i, plane := range slices.Backward(chosen) {
				x[pivots[i]] = (plane[n] - dot(x, plane)) / plane[pivots[i]]
			}
			if m.feasible(x, 1e-13) {
				best = max(best, dot(m.cost, x))
			}
			return
		}
		for i, plane := range rest {
			j := slices.IndexFunc(plane[:n], func(a float64) bool { return math.Abs(a) > 1e-9 })
			if j < 0 {
				continue
			}
			var later [][]float64
			for _, other := range rest[i+1:] {
				next := make([]float64, n+1)
				for c := range next {
					next[c] = other[c] - other[j]/plane[j]*plane[c]
				}
				later = append(later, next)
			}
			choose(later, append(chosen, plane), append(pivots, j))
		}
	}
	choose(planes, nil, nil)
	return best
}

// Small whole numbers make most of these programs degenerate.
func TestOptimumIsTheBestVertexThroughEveryKindOfChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	whole := func() float64 { return float64(rng.IntN(2) * (rng.IntN(7) - 3)) }
	draw := func(n int) []float64 {
		x := make([]float64, n)
		for j := range x {
			x[j] = whole()
		}
		return x
	}
	limits := func() (lo, hi float64) {
		lo = float64(rng.IntN(6) - 3)
		return []float64{lo, lo, math.Inf(-1)}[rng.IntN(3)], lo + []float64{0, 2, 99}[rng.IntN(3)]
	}
	var p Program
	seen := map[Status]int{}
	for range soak.Rounds(600) {
		m := model{cost: draw(3), lower: make([]float64, 3), upper: []float64{1, 2, 3}}
		p.Reset(m.cost, m.upper)
		for range 12 {
			n, rows := len(m.cost), len(m.rows)
			j, r := rng.IntN(n), rng.IntN(max(rows, 1))
			switch change := rng.IntN(9); {
			case change < 3 && rows < 4:
				lo, hi := limits()
				m.addRow(&p, draw(n), lo, hi, change > 0)
			case change == 3 && n < 4:
				var entries []Entry
				for r, a := range draw(rows) {
					m.rows[r], entries = append(m.rows[r], a), append(entries, Entry{r, a})
				}
				m.cost, m.lower, m.upper = append(m.cost, whole()), append(m.lower, -1), append(m.upper, 2)
				p.AddColumn(m.cost[n], -1, 2, entries)
			case change == 4:
				m.lower[j] = whole()
				m.upper[j] = m.lower[j] + float64(rng.IntN(4))
				p.SetBounds(j, m.lower[j], m.upper[j])
			case change == 5 && rows > 0:
				m.lo[r], m.hi[r] = limits()
				p.SetLimits(r, m.lo[r], m.hi[r])
			case change == 6 && rows > 0:
				m.rows = slices.Delete(m.rows, r, r+1)
				m.lo, m.hi = slices.Delete(m.lo, r, r+1), slices.Delete(m.hi, r, r+1)
				p.RemoveRows(func(i int) bool { return i == r })
			case change == 7 && n > 1:
				for _, s := range []*[]float64{&m.cost, &m.lower, &m.upper} {
					*s = slices.Delete(*s, j, j+1)
				}
				for r := range m.rows {
					m.rows[r] = slices.Delete(m.rows[r], j, j+1)
				}
				p.RemoveColumns(func(i int) bool { return i == j })
			default:
				m.cost[j] = whole()
				p.SetCost(j, m.cost[j])
			}
			if rng.IntN(3) == 0 { // changes may pile up
				continue
			}
			cutoff := []float64{math.Inf(-1), 1.5}[rng.IntN(2)]
			bound, status := p.Solve(t.Context(), cutoff)
			seen[status]++
			best := m.bestVertex()
			if bound < best-1e-12 || status == CutOff && bound >= cutoff || status > CutOff {
				t.Fatalf("%v with the bound %v, but the best vertex has %v in %+v", status, bound, best, m)
			}
			if status == Optimal {
				m.checkOptimal(t, &p, bound)
			}
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[CutOff]) < 50 {
		t.Errorf("too few of some status: %v", seen)
	}
}

// Each program is built around a feasible point, with groups, pairs and dense rows. Its rows and
// columns are scaled by up to a million either way.
func TestLargerProgramsMeetTheOptimalityConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 9))
	var p Program
	for round := range soak.Rounds(600) {
		scale := func() float64 { return math.Pow(10, float64(round%2)*(12*rng.Float64()-6)) }
		n := 8 + rng.IntN(60)
		m := model{lower: make([]float64, n)}
		var point []float64
		for j := range n {
			m.upper = append(m.upper, scale())
			m.cost = append(m.cost, float64(rng.IntN(1+round%7)-round%3)/m.upper[j])
			point = append(point, m.upper[j]*float64(rng.IntN(3))/2)
		}
		p.Reset(m.cost, m.upper)
		for r := range 1 + rng.IntN(n) {
			row, size := make([]float64, n), scale()
			members := rng.Perm(n)[:[]int{2, 3, n}[rng.IntN(3)]]
			if 4*r+4 <= n && round%5 > 0 {
				members = []int{4 * r, 4*r + 1, 4*r + 2, 4*r + 3}
			}
			for _, j := range members {
				row[j] = []float64{1, 1, 1, -1, 3}[rng.IntN(5)] * size / m.upper[j]
			}
			sum := dot(row, point)
			m.addRow(&p, row, sum-size*[]float64{0, 1, math.Inf(1)}[rng.IntN(3)], sum, len(members) < n)
			if r%8 == 0 {
				p.Solve(t.Context(), math.Inf(-1))
			}
		}
		bound, status := p.Solve(t.Context(), math.Inf(-1))
		if status != Optimal {
			t.Fatalf("round %d is %v", round, status)
		}
		m.checkOptimal(t, &p, bound)
	}
}

// chooseOne has groups of four, of which one is taken, under a few dense rows.
func chooseOne(p *Program, groups, denseRows int) {
	rng := rand.New(rand.NewPCG(3, 9))
	n := 4 * groups
	cost, rows := make([]float64, n), make([][]float64, denseRows)
	for j := range cost {
		for r := range rows {
			rows[r] = append(rows[r], 100*rng.Float64())
			cost[j] += rows[r][j] * (1 + rng.Float64())
		}
	}
	p.Reset(cost, slices.Repeat([]float64{1}, n))
	for j := 0; j < n; j += 4 {
		p.AddSparseRow([]Entry{{j, 1}, {j + 1, 1}, {j + 2, 1}, {j + 3, 1}}, 1, 1)
	}
	for _, row := range rows {
		p.AddRow(row, math.Inf(-1), 45*float64(groups))
	}
}

func TestGroupsTakeFewPivotsAndASavedBasisNone(t *testing.T) {
	var p Program
	chooseOne(&p, 5000, 4)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	early, stopped := p.Solve(ended, math.Inf(-1))
	bound, status := p.Solve(t.Context(), math.Inf(-1))
	if stopped != Stopped || status != Optimal || early < bound || p.Pivots > 200 {
		t.Fatalf("%v at %v, then %v at %v after %d pivots", stopped, early, status, bound, p.Pivots)
	}
	basis := p.Basis()
	chooseOne(&p, 5000, 4)
	p.SetBasis(basis)
	if again, _ := p.Solve(t.Context(), math.Inf(-1)); math.Abs(again/bound-1) > 1e-10 || p.Pivots > 0 {
		t.Errorf("%v after %d pivots, but it was %v", again, p.Pivots, bound)
	}
}

func BenchmarkGroups(b *testing.B) {
	var p Program
	for b.Loop() {
		chooseOne(&p, 5000, 4)
		p.Solve(b.Context(), math.Inf(-1))
	}
	b.ReportMetric(float64(p.Pivots), "pivots")
}

// BenchmarkMaster packs 300 rows with columns that come five at a time.
func BenchmarkMaster(b *testing.B) {
	const rows = 300
	var p Program
	for b.Loop() {
		rng := rand.New(rand.NewPCG(4, 9))
		p.Reset(nil, nil)
		for range rows {
			p.AddSparseRow(nil, math.Inf(-1), 1)
		}
		for range 200 {
			for range 5 {
				var entries []Entry
				for _, r := range rng.Perm(rows)[:5] {
					entries = append(entries, Entry{r, 1})
				}
				p.AddColumn(1+rng.Float64(), 0, 1, entries)
			}
			if _, status := p.Solve(b.Context(), math.Inf(-1)); status != Optimal {
				b.Fatal(status)
			}
		}
	}
	b.ReportMetric(float64(p.Pivots), "pivots")
}
