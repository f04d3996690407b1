package static

func (d *details) Counts() []int { return d.solution.Counts }

func (d *details) Risk() (probability, accuracy float64) {
	return d.solution.OverflowProbability, d.solution.OverflowError
}
