package backtest

import (
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/stochknap/skp/harness/internal/stats"
)

// batches is the most stretches of the log whose rates are compared. Few long ones are nearly
// independent even when neighbouring plans share their rows or a bad season.
const batches = 10

// interval returns a 95% interval for the mean risk of plans, given their outcomes in order.
//
// It is Clopper and Pearson's interval for an effective number of trials, as Korn and Graubard do
// for clustered samples. That number is what independent trials would give, or less if the rate
// differs between stretches of the log by more than chance explains.
func interval(outcomes []Outcome) (low, high float64) {
	rate := meanOutcome(outcomes).OverflowProbability
	plans := float64(len(outcomes))

	// Each plan counts equally, so the mean has the variance p(1 − p)·Σ(1/trials)/plans².
	var reciprocals float64
	for _, outcome := range outcomes {
		reciprocals += 1 / float64(outcome.Trials)
	}
	effective := plans * plans / reciprocals

	count := min(batches, len(outcomes))
	var squares float64
	for b := range count {
		var excess float64
		for _, outcome := range outcomes[b*len(outcomes)/count : (b+1)*len(outcomes)/count] {
			excess += outcome.OverflowProbability - rate
		}
		squares += excess * excess
	}
	if count > 1 && squares > 0 {
		freedom := float64(count - 1)
		variance := squares / (plans * plans) * float64(count) / freedom
		// The variance is itself estimated from few batches, which Student's quantile allows for.
		const level = 1 - stats.Level/2
		ratio := distuv.UnitNormal.Quantile(level) /
			distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(level)
		// A batch's rate is from 0 to 1, so it varies no more than one trial does.
		effective = min(effective, max(rate*(1-rate)/variance*ratio*ratio, float64(count)))
	}

	over, within := rate*effective, (1-rate)*effective
	low, high = 0, 1
	// Below this many trials on a side, the quantile is the end of the range to all digits shown.
	const negligible = 0.01
	if over > negligible {
		low = distuv.Beta{Alpha: over, Beta: within + 1}.Quantile(stats.Level / 2)
	}
	if within > negligible {
		high = distuv.Beta{Alpha: over + 1, Beta: within}.Quantile(1 - stats.Level/2)
	}
	return low, high
}
