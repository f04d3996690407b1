package results

import (
	"math"

	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/stats"
)

// Failure is the gap and the time of a failed job. Any finite penalty would flatter a solver whose answer was worse still.
var Failure = Number(math.Inf(1))

// unit identifies an instance for the statistics. The replications of a problem that is not generated
// share one: they differ only in the solvers' seeds, so they are repeats and no further evidence.
type unit struct {
	group   string
	problem *problem.Problem
}

func unitOf(r *Row) unit { return unit{r.Job.Group, r.Job.Problem} }

// score is what a solver achieved on one instance, averaged over its repeats.
type score struct {
	unit           unit
	failed, solved float64 // shares of the repeats
	fromBound      bool    // the gap is from a bound
	gap, seconds   Number  // Failure if any repeat failed
}

func scoresOf(jobs []*Row) (scores []score) {
	for _, repeats := range groupBy(jobs, unitOf) {
		s := score{unit: unitOf(repeats[0])}
		for _, row := range repeats {
			s.gap += row.Gap
			s.fromBound = s.fromBound || row.GapFromBound()
			s.seconds += Seconds(row)
			if row.Failed() {
				s.failed++
			} else if row.Solved() {
				s.solved++
			}
		}
		count := float64(len(repeats))
		s.failed /= count
		s.solved /= count
		s.gap /= Number(count)
		s.seconds /= Number(count)
		if s.failed > 0 {
			s.gap = Failure
			s.seconds = Failure
		}
		scores = append(scores, s)
	}
	return scores
}

// Summary describes one solver over some instances, each of which counts once. A figure that a failed job decides is Failure.
type Summary struct {
	Instances, Jobs, Failed      int
	NoGap                        int    // instances that are infeasible or have no bound to measure from, which the gaps leave out
	Unproven                     int    // instances whose gap is from a bound
	Solved                       Number // the share that is known to be solved
	MaybeMoreSolved              bool   // some answer that does not count as solved has no optimum to compare with
	Low, High                    Number // the 95% interval of the mean gap; Unknown if a job failed
	MeanGap, MedianGap, WorstGap Number // the worst is that of a single job
	MedianTime, TotalTime        Number // the total is that of one mean repeat on each instance
}

// Summarize returns the summary of one solver's jobs.
func Summarize(jobs []*Row) Summary {
	scores := scoresOf(jobs)
	sum := Summary{Instances: len(scores), Jobs: len(jobs)}
	var solved, gaps, times, jobGaps []float64
	for _, s := range scores {
		solved = append(solved, s.solved)
		times = append(times, float64(s.seconds))
		sum.TotalTime += s.seconds
		if s.fromBound {
			sum.Unproven++
		}
		if s.gap.Known() {
			gaps = append(gaps, float64(s.gap))
		} else {
			sum.NoGap++
		}
	}
	for _, row := range jobs {
		if !row.Failed() && !row.Solved() && !row.Optimum.Known() {
			sum.MaybeMoreSolved = true
		}
		if row.Failed() {
			sum.Failed++
			jobGaps = append(jobGaps, float64(Failure))
		} else if row.Gap.Known() {
			jobGaps = append(jobGaps, float64(row.Gap))
		}
	}
	sum.Solved = Number(stats.Mean(solved))
	mean, half := MeanInterval(gaps)
	if sum.Failed > 0 {
		half = Unknown
	}
	sum.MeanGap, sum.Low, sum.High = mean, mean-half, mean+half
	sum.MedianGap = Number(stats.Median(gaps))
	sum.WorstGap = Number(stats.Max(jobGaps))
	sum.MedianTime = Number(stats.Median(times))
	return sum
}

// MeanInterval returns the mean and the half-width of its 95% interval, which is Unknown where stats.HalfWidth gives none.
func MeanInterval(values []float64) (mean, half Number) {
	return Number(stats.Mean(values)), Number(stats.HalfWidth(values))
}
