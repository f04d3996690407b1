package results

import (
	"maps"
	"math"
	"reflect"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/stats"
)

const (
	// MaxPaired is the most solvers of which every pair is compared. With more, and no
	// baseline in the manifest, the first is the baseline.
	MaxPaired = 8
	// differenceDigits is how many digits of a difference are ranked, so that the rounding of a subtraction breaks no tie.
	differenceDigits = 9
)

// Comparison compares the gaps of two solvers, instance by instance.
type Comparison struct {
	A, B                   string
	ABetter, Tied, BBetter int
	AFailed, BFailed       int    // instances with a failed job
	Unproven               int    // instances whose gaps are from a bound
	Mean, Low, High        Number // A's gap less B's, and its 95% interval; Unknown if either solver failed
	Test                   stats.RankTest
	Holm                   float64 // the p-value, corrected for all of the study's comparisons
}

// Instances returns on how many instances the two were compared.
func (c Comparison) Instances() int { return c.ABetter + c.Tied + c.BBetter }

// Winner returns the solver that the corrected test finds better, or "".
func (c Comparison) Winner() string {
	switch {
	case c.Holm > stats.Level:
		return ""
	case c.Test.Negative > c.Test.Positive:
		return c.A
	}
	return c.B
}

// baselineOf returns the name of the solver that all others are compared with, or "" for every pair.
func baselineOf(plan *manifest.Plan, solvers [][]*Row, names solverNames) string {
	switch {
	case plan.Baseline != nil:
		return names[plan.Baseline]
	case len(solvers) > MaxPaired:
		return names.of(solvers[0][0])
	}
	return ""
}

// compareSolvers takes the jobs of each solver. A baseline is the A of every comparison.
func compareSolvers(solvers [][]*Row, names solverNames, baseline string) (comparisons []Comparison) {
	scores := make([][]score, len(solvers))
	for i, jobs := range solvers {
		scores[i] = scoresOf(jobs)
	}
	var pValues []float64
	for a := range solvers {
		if baseline != "" && names.of(solvers[a][0]) != baseline {
			continue
		}
		for b := range solvers {
			if b == a || b < a && baseline == "" {
				continue
			}
			c := compareScores(scores[a], scores[b])
			if c.Instances() == 0 || differOnlyInSeed(solvers[a][0].Job, solvers[b][0].Job) {
				continue
			}
			c.A = names.of(solvers[a][0])
			c.B = names.of(solvers[b][0])
			comparisons = append(comparisons, c)
			pValues = append(pValues, c.Test.P)
		}
	}
	for i, corrected := range stats.Holm(pValues) {
		comparisons[i].Holm = corrected
	}
	return comparisons
}

// differOnlyInSeed reports whether two jobs are of one solver that the manifest lists twice, each time with its own seed.
func differOnlyInSeed(a, b *manifest.Job) bool {
	if a.Solver.Name != b.Solver.Name || reflect.DeepEqual(a.Entry.Settings, b.Entry.Settings) {
		return false
	}
	unseeded := func(e *manifest.Entry) any {
		settings := e.Settings
		settings.Params = map[string]any{}
		maps.Copy(settings.Params, e.Settings.Params)
		maps.DeleteFunc(settings.Params, func(name string, _ any) bool { return isSeed(name) })
		return settings
	}
	return reflect.DeepEqual(unseeded(a.Entry), unseeded(b.Entry))
}

func compareScores(first, second []score) Comparison {
	others := make(map[unit]score, len(second))
	for _, s := range second {
		others[s.unit] = s
	}
	c := Comparison{Mean: Unknown, Low: Unknown, High: Unknown}
	var differences []float64
	for _, a := range first {
		b, shared := others[a.unit]
		d := difference(a, b)
		if !shared || !d.Known() {
			continue
		}
		differences = append(differences, float64(d))
		switch {
		case d < 0:
			c.ABetter++
		case d > 0:
			c.BBetter++
		default:
			c.Tied++
		}
		if a.fromBound || b.fromBound {
			c.Unproven++
		}
		if a.failed > 0 {
			c.AFailed++
		}
		if b.failed > 0 {
			c.BFailed++
		}
	}
	c.Test = stats.SignedRank(differences)
	if c.AFailed+c.BFailed == 0 {
		mean, half := MeanInterval(differences)
		c.Mean = mean
		c.Low = mean - half
		c.High = mean + half
	}
	return c
}

// difference returns a's gap less b's. The one that failed more often loses by more than any gap.
func difference(a, b score) Number {
	switch {
	case a.failed > b.failed:
		return Failure
	case a.failed < b.failed:
		return -Failure
	case a.failed > 0 || math.Abs(float64(a.gap-b.gap)) <= solvedGap:
		return 0
	}
	return (a.gap - b.gap).rounded(differenceDigits)
}
