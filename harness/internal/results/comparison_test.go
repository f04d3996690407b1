package results

import (
	"strconv"
	"testing"
)

// withGaps returns a score for each of as many instances.
func withGaps(gaps ...Number) (scores []score) {
	for i, gap := range gaps {
		scores = append(scores, score{unit: unit{group: strconv.Itoa(i)}, gap: gap})
	}
	return scores
}

func TestPairedDifferences(t *testing.T) {
	// The differences are 1e-7, which is a tie, then 0.1, −0.1 and 0.2. In floating point 0.3 − 0.2 is below 0.1, yet they share a rank.
	c := compareScores(withGaps(1e-7, 0.3, 0, 0.2, Unknown, 0.5), withGaps(0, 0.2, 0.1, 0, 0))
	if c.ABetter != 1 || c.Tied != 1 || c.BBetter != 2 || c.Mean.Format(6) != "0.05" || c.Test.Negative != 1.5 {
		t.Errorf("got %+v", c)
	}
}

func TestIntervalOfTheDifference(t *testing.T) {
	// SciPy 1.10.1: stats.t.interval(0.95, 9, np.mean(x), stats.sem(x))
	c := compareScores(withGaps(1, 2, 4, 8, 16, 3, 5, 7, 11, 13), withGaps(make([]Number, 10)...))
	if c.Low.Format(7) != "3.431173" || c.High.Format(7) != "10.56883" {
		t.Errorf("got %+v", c)
	}
}

func TestWhoeverFailsMoreOftenLoses(t *testing.T) {
	once := score{failed: 0.5, gap: Failure}
	twice := score{failed: 1, gap: Failure}
	if difference(twice, once) != Failure || difference(once, once) != 0 || difference(score{gap: Unknown}, once) != -Failure {
		t.Error("failures are not ordered by their share of the repeats")
	}
}
