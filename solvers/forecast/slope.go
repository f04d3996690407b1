package forecast

const (
	// slopeDeviation is how far the slope on the estimate is expected to lie from 1.
	slopeDeviation = 0.3
	// expectile is the weight of the rows above the line; those below have the rest. Where the
	// spread changes with the estimate, the line thus follows the heavy events, which overflow.
	expectile = 0.9
	// slopeRounds is how often the rows are weighed anew.
	slopeRounds = 5
)

// removeSlope fits one slope on the estimate to all groups, since large estimates often err in
// another direction than small ones. It returns the variance of the residuals that are left.
func removeSlope(groups []*group, freedom float64) float64 {
	var xx, yy float64
	for _, g := range groups {
		for i, y := range g.residuals {
			xx += g.xs[i] * g.xs[i]
			yy += y * y
		}
	}
	var slope, slopeVar float64
	if xx > 0 && yy > 0 {
		slope, slopeVar = fitSlope(groups, yy/freedom)
	}
	squares := 0.0
	for _, g := range groups {
		g.slope, g.slopeVar = slope, slopeVar
		for i, x := range g.xs {
			g.residuals[i] -= slope * x
			g.squares += g.residuals[i] * g.residuals[i]
		}
		squares += g.squares
	}
	return squares / freedom
}

// fitSlope is an expectile regression with an intercept for each group, drawn towards 0 by a ridge.
// It returns the slope and the variance of its error.
func fitSlope(groups []*group, variance float64) (slope, slopeVar float64) {
	intercepts := make([]float64, len(groups))
	for range slopeRounds {
		var xx, xy, weights, squaredWeights float64
		for k, g := range groups {
			if len(g.xs) == 0 {
				continue
			}
			var sum, sumX, sumY float64
			for i, x := range g.xs {
				y, weight := g.residuals[i], 1-expectile
				if y > intercepts[k]+slope*x {
					weight = expectile
				}
				sum, sumX, sumY = sum+weight, sumX+weight*x, sumY+weight*y
				xx, xy = xx+weight*x*x, xy+weight*x*y
				squaredWeights += weight * weight
			}
			xx, xy = xx-sumX*sumX/sum, xy-sumX*sumY/sum
			weights += sum
			intercepts[k] = (sumY - slope*sumX) / sum
		}
		// Scaled so, the weights add up to the number of equal rows that they are worth.
		worth := weights / squaredWeights
		precision := worth*xx + variance/(slopeDeviation*slopeDeviation)
		slope, slopeVar = worth*xy/precision, variance/precision
	}
	return slope, slopeVar
}
