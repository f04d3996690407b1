package adaptive

import "math"

const (
	// escapeChance bounds the probability that any policy leaves the states within reach.
	escapeChance = 1e-12
	// reachLines is the number of lines that fence those states in. Their tilts rise by a factor of tiltRatio.
	reachLines = 32
	tiltRatio  = 1.4
	// maxWidening is how many times more columns than were costed may turn out to be within reach.
	maxWidening = 16
)

// reach describes the states that some policy may come to: those that have not gained too much for the capacity used.
//
// If E exp(η·columns − θ·rows) ≤ 1 for every move, the same expression in the totals is a supermartingale under any
// policy. By Ville's inequality it ever exceeds exp(a) with probability at most exp(−a). Each θ gives one such line.
type reach struct {
	top   int
	lines []fence
}

// fence says that column c takes at least (c − free)·rowsPerColumn rows.
type fence struct{ free, rowsPerColumn float64 }

func newReach(moves []move, top int) reach {
	r := reach{top: top}
	level := math.Log(reachLines / escapeChance)
	theta := 1 / float64(top+1)
	for range reachLines {
		eta := math.Inf(1)
		for i := range moves {
			eta = min(eta, moves[i].greatestTilt(theta))
		}
		if eta > 0 {
			r.lines = append(r.lines, fence{level / eta, eta / theta})
		}
		theta *= tiltRatio
	}
	return r
}

// greatestTilt returns an η for which E exp(η·columns − θ·rows) ≤ 1.
func (m *move) greatestTilt(theta float64) float64 {
	transform := 1e-300 // keeps the logarithm finite
	for _, lag := range m.weight.lags {
		transform += m.weight.Mass[lag] * math.Exp(-theta*float64(lag))
	}
	room := max(-math.Log(transform), 0)
	mean := float64(m.columns) + m.fraction
	if m.fraction == 0 {
		return room / mean
	}
	// By Hoeffding's lemma, sharing a value between two columns adds at most η²/8 to the logarithm.
	return 2 * room / (mean + math.Sqrt(mean*mean+room/2))
}

// lastColumn returns the highest column that is within reach.
func (r reach) lastColumn() float64 {
	last := math.Inf(1)
	for _, line := range r.lines {
		last = min(last, line.free+float64(r.top)/line.rowsPerColumn)
	}
	return math.Floor(last)
}

// rows returns how many rows of a column, from row 0 up, are within reach.
func (r reach) rows(column int) int {
	if float64(column) > r.lastColumn() {
		return 0
	}
	used := 0.0
	for _, line := range r.lines {
		used = max(used, (float64(column)-line.free)*line.rowsPerColumn)
	}
	return r.top + 1 - int(used)
}
