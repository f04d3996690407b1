package results

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/harness/internal/manifest"
)

// Series is one solver's rows.
type Series struct {
	Entry *manifest.Entry
	Rows  []*Row // by instance; nil where the solver does not serve the model
}

// BySolver regroups the rows.
func BySolver(plan *manifest.Plan, rows []Row) []Series {
	all, position := make([]Series, len(plan.Entries)), map[*manifest.Entry]int{}
	for i, e := range plan.Entries {
		all[i], position[e] = Series{e, make([]*Row, len(plan.Instances))}, i
	}
	for i := range rows {
		all[position[rows[i].Job.Entry]].Rows[rows[i].Job.Index] = &rows[i]
	}
	return all
}

// Sorted returns a measure of each row that has it, rising.
func (s Series) Sorted(measure func(*Row) Number) (values []float64) {
	for _, row := range s.Rows {
		if row != nil && !row.Failed() && measure(row).Known() {
			values = append(values, float64(measure(row)))
		}
	}
	slices.Sort(values)
	return values
}

// Gap is a measure.
func Gap(r *Row) Number { return r.Gap }

// Seconds is a measure.
func Seconds(r *Row) Number { return Number(r.Seconds) }

// Summary describes one solver over all its instances. The gaps and times leave out failed jobs.
type Summary struct {
	Jobs, Failed, Solved         int
	MeanGap, MedianGap, WorstGap Number
	MedianTime, TotalTime        Number
}

// Summary returns the series's summary.
func (s Series) Summary() Summary {
	sum := Summary{MeanGap: Unknown, MedianGap: Unknown, WorstGap: Unknown, MedianTime: Unknown}
	for _, row := range s.Rows {
		if row == nil {
			continue
		}
		if sum.Jobs, sum.TotalTime = sum.Jobs+1, sum.TotalTime+Number(row.Seconds); row.Failed() {
			sum.Failed++
		} else if row.Solved() {
			sum.Solved++
		}
	}
	if gaps := s.Sorted(Gap); len(gaps) > 0 {
		sum.MeanGap, sum.MedianGap, sum.WorstGap = Number(stat.Mean(gaps, nil)), median(gaps), Number(gaps[len(gaps)-1])
	}
	if times := s.Sorted(Seconds); len(times) > 0 {
		sum.MedianTime = median(times)
	}
	return sum
}

func median(sorted []float64) Number {
	return Number(sorted[len(sorted)/2]+sorted[(len(sorted)-1)/2]) / 2
}

// MeanInterval returns the mean and the half-width of its 95% Student interval, which is Unknown for a single value.
func MeanInterval(values []float64) (mean, half Number) {
	n := float64(len(values))
	if n == 0 {
		return Unknown, Unknown
	} else if n == 1 {
		return Number(values[0]), Unknown
	}
	m, sd := stat.MeanStdDev(values, nil)
	return Number(m), Number(distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * sd / math.Sqrt(n))
}

// Difference compares two solvers' gaps on the instances where both have one.
type Difference struct {
	Better, Tied, Worse int // for the first
	Mean, Half          Number
}

// Minus returns this series's gaps less the other's.
func (s Series) Minus(other Series) (d Difference) {
	var differences []float64
	for i, row := range s.Rows {
		if row == nil || other.Rows[i] == nil || !(row.Gap - other.Rows[i].Gap).Known() {
			continue
		}
		difference := float64(row.Gap - other.Rows[i].Gap)
		switch differences = append(differences, difference); {
		case difference < -solvedGap:
			d.Better++
		case difference > solvedGap:
			d.Worse++
		default:
			d.Tied++
		}
	}
	d.Mean, d.Half = MeanInterval(differences)
	return d
}
