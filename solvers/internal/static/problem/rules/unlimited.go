package rules

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// The functions of this file limit counts that are Unlimited, which they take to be infinite.
// docs/theory/rules.md has their arguments.

// BarredByLinks reports, by type, whether the links, least counts and supplies are seen to allow no
// copy of it. It leaves out the rows, since Narrow takes no count to be infinite.
func (r *Rules) BarredByLinks() []bool {
	links := Rules{Supply: r.Supply, Least: r.Least, Requires: r.Requires, Excludes: r.Excludes}
	lo, hi := links.Box()
	possible := links.Narrow(lo, hi)
	barred := make([]bool, len(hi))
	for i, most := range hi {
		barred[i] = most == 0 || !possible
	}
	return barred
}

// LimitByRows gives limits to the unlimited types of a box, one row at a time. A type that is spare,
// because fewer copies of it are never worse, is limited to the most that any rule can call for.
// spare may be nil.
func (r *Rules) LimitByRows(lo, hi []int, spare []bool) {
	rowsOf := make([][]int, len(hi)) // only of the unlimited types
	var queue []int
	queued := make([]bool, len(r.Rows))
	for n, row := range r.Rows {
		for _, t := range row.Terms {
			if hi[t.Type] == Unlimited {
				rowsOf[t.Type] = append(rowsOf[t.Type], n)
			}
		}
		queue, queued[n] = append(queue, n), true
	}
	// A row is read again only when one of its types has got a limit, so that chains are quick.
	for ; len(queue) > 0; queue = queue[1:] {
		row := &r.Rows[queue[0]]
		queued[queue[0]] = false
		rise, fall := row.slack(lo, hi)
		for _, t := range row.Terms {
			i, room := t.Type, rise
			if hi[i] != Unlimited {
				continue
			}
			if t.Coefficient < 0 {
				room = fall
			}
			most := float64(lo[i]) + max(room, 0)/math.Abs(t.Coefficient)*generous
			if spare != nil && spare[i] {
				most = min(most, r.mostCalledFor(i, rowsOf[i], lo, hi))
			}
			if most < Unlimited {
				hi[i] = int(most)
				for _, n := range rowsOf[i] {
					if !queued[n] {
						queue, queued[n] = append(queue, n), true
					}
				}
			}
		}
	}
}

// mostCalledFor returns a count of a type that meets its rules whatever the other counts of a box
// are, as far as more copies help. It may be infinite.
func (r *Rules) mostCalledFor(i int, rows, lo, hi []int) float64 {
	most := float64(max(lo[i], 1)) // one copy serves any link
	kept := hi[i]
	hi[i] = lo[i]
	for _, n := range rows {
		row := &r.Rows[n]
		least, greatest, _ := row.span(lo, hi)
		a := row.Terms[slices.IndexFunc(row.Terms, func(t Term) bool { return t.Type == i })].Coefficient
		if a > 0 && !math.IsInf(row.Lo, -1) {
			most = max(most, float64(lo[i])+math.Ceil((row.Lo-least)/a*generous))
		} else if a < 0 && !math.IsInf(row.Hi, 1) {
			most = max(most, float64(lo[i])+math.Ceil((row.Hi-greatest)/a*generous))
		}
	}
	hi[i] = kept
	return most
}

// LimitTogether limits the wanted types of a box that are unlimited, if all the rows together limit
// the sum of their counts.
func (r *Rules) LimitTogether(ctx context.Context, lo, hi []int, wanted func(i int) bool) {
	gains, widths := make([]float64, len(hi)), make([]float64, len(hi))
	for i := range hi {
		widths[i] = float64(hi[i] - lo[i])
		if hi[i] == Unlimited && wanted(i) {
			gains[i] = 1
		}
	}
	if !slices.Contains(gains, 1) {
		return
	}
	var program lp.Program
	program.Reset(gains, widths)
	var given []Row
	for _, row := range r.Rows {
		_, _, margin := row.span(lo, hi)
		var entries []lp.Entry
		base := 0.0
		for _, t := range row.Terms {
			base += t.Coefficient * float64(lo[t.Type])
			entries = append(entries, lp.Entry{Index: t.Type, Value: t.Coefficient})
		}
		program.AddSparseRow(entries, row.Lo-margin-base, row.Hi+margin-base)
		given = append(given, Row{Lo: row.Lo - margin - base, Hi: row.Hi + margin - base})
	}
	bound, status := program.Solve(ctx, math.Inf(-1))
	// The program needs finite columns, but its bound must owe nothing to them beyond rounding.
	owed := 0.0
	for i, reduced := range program.Reduced {
		if hi[i] == Unlimited && status != lp.Infeasible {
			owed += max(reduced, 0) * Unlimited
		}
	}
	for n, y := range program.Dual {
		if row := &program.Rows[n]; y != 0 && status != lp.Infeasible {
			owed += max(y*given[n].Lo, y*given[n].Hi) - max(y*row.Lo, y*row.Hi)
		}
	}
	for i, gain := range gains {
		if most := float64(lo[i]) + max(bound, 0) + 1; gain > 0 && owed < 1 && most < Unlimited {
			hi[i] = int(most)
		}
	}
}

// LimitByVertices limits all the unlimited types of a box. They must have no effect on the risk, and
// their value must be bounded. For any counts of the others, theirs are then an integer program,
// which has an optimum within (n + 1)·Δ, where Δ is the greatest subdeterminant of its rows with
// their limits.
func (r *Rules) LimitByVertices(lo, hi []int) {
	for _, p := range r.parts() {
		partLo, partHi := pick(lo, p.types), pick(hi, p.types)
		unlimited, limits := 0.0, 0.0
		for i := range partHi {
			if partHi[i] == Unlimited {
				unlimited++
				limits += float64(partLo[i] + 1) // its least count, or the one copy for a link
			}
		}
		norms := 1.0 // Hadamard's bound on the subdeterminants of the coefficients
		for _, row := range p.Rows {
			norm, limit := row.inWholeNumbers(partHi)
			norms *= norm
			limits += limit
		}
		most := (unlimited + 1) * norms * limits * generous
		for _, i := range p.types {
			if hi[i] == Unlimited && most < Unlimited {
				hi[i] = int(most)
			}
		}
	}
}

// inWholeNumbers scales a row so that its unlimited types have whole coefficients. It returns their
// Euclidean norm, and the greatest size of a limit on their sum. The norm is infinite if it cannot.
func (row *Row) inWholeNumbers(hi []int) (norm, limit float64) {
	var sizes []float64
	for _, t := range row.Terms {
		if a := math.Abs(t.Coefficient); hi[t.Type] == Unlimited {
			sizes = append(sizes, a)
			norm = math.Hypot(norm, a)
		} else {
			limit += a * float64(hi[t.Type])
		}
	}
	for _, end := range []float64{row.Lo, row.Hi} {
		if !math.IsInf(end, 0) {
			limit += math.Abs(end)
		}
	}
	step, ok := numeric.CommonStep(sizes...)
	switch {
	case !ok:
		return math.Inf(1), 0
	case step == 0:
		return 1, 0
	}
	return norm / step, limit/step + 1
}

// EndlessGain looks for a mix of the allowed types of which any multiple can be added to a load
// without breaking a row, that has a positive value, and a net value that is not negative. It
// returns the type that brings the mix the most value, or −1 if there is no such mix.
func (r *Rules) EndlessGain(allowed []bool, values, net []float64) int {
	const rounding, leastShare = 1e-12, 1e-10
	gains, widths := make([]float64, len(allowed)), make([]float64, len(allowed))
	for i := range allowed {
		if allowed[i] {
			gains[i], widths[i] = values[i], 1
		}
	}
	var program lp.Program
	program.Reset(gains, widths)
	program.AddRow(net, 0, math.Inf(1))
	for _, row := range r.Rows {
		var entries []lp.Entry
		for _, t := range row.Terms {
			if allowed[t.Type] {
				entries = append(entries, lp.Entry{Index: t.Type, Value: t.Coefficient})
			}
		}
		// However far away a limit is, an endless mix must not move towards it.
		lo, hi := row.Lo, row.Hi
		if !math.IsInf(lo, -1) {
			lo = 0
		}
		if !math.IsInf(hi, 1) {
			hi = 0
		}
		program.AddSparseRow(entries, lo, hi)
	}
	_, status := program.Solve(context.Background(), math.Inf(-1))
	best, value, size := -1, 0.0, 0.0
	for i, share := range program.X {
		value += gains[i] * share
		size += math.Abs(gains[i]) * share
		if gains[i] > 0 && share > leastShare && (best < 0 || gains[i]*share > gains[best]*program.X[best]) {
			best = i
		}
	}
	if status != lp.Optimal { // nothing is proven, so any type that earns is suspect
		return slices.IndexFunc(gains, func(gain float64) bool { return gain > 0 })
	}
	if value <= rounding*size {
		return -1
	}
	return best
}

// InRows reports, by type, whether some row names it.
func (r *Rules) InRows() []bool { return (&Rules{Supply: r.Supply, Rows: r.Rows}).Mentioned() }
