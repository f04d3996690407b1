package problem

import (
	"math"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/dist"
)

// This file warns of numbers that make no sense, whichever misreading of a sheet gave them.

// manyZeros returns a warning if a tenth of the samples are zero, as when a log records cancelled
// events, or nil.
func (o *observations) manyZeros() error {
	const fewest = 2
	zeros := 0
	for _, x := range o.samples {
		if x == 0 {
			zeros++
		}
	}
	if zeros < fewest || 10*zeros < len(o.samples) {
		return nil
	}
	of := ""
	if o.kind != "" {
		of = " of " + input.Excerpt(o.kind)
	}
	return o.log.sheet.Place(0, o.log.values).Errorf("%d of the %d observations%s are zero; "+
		"they are used, so remove those of events that did not take place", zeros, len(o.samples), of)
}

// wholeDays returns a warning if the starts and ends are dates without times, or nil.
func (o *observations) wholeDays() error {
	if o.log.starts < 0 || o.hasTimes || o.log.notation.unit == "days" {
		return nil
	}
	return o.log.sheet.Place(0, o.log.ends).Errorf("the starts and ends have no time of day, " +
		"so every weight is a whole number of days; check that these are the right columns")
}

// warnOfScale compares the weights of a problem that reads sheets with its capacity.
func (r *reading) warnOfScale(items []*input.Table, instance model.Instance) {
	const timesOver = 100
	if len(r.sheets) == 0 || len(items) == 0 || !r.Has("capacity") {
		return
	}
	var marginals []dist.Dist
	lightest, total := math.Inf(1), 0.0
	for i, item := range items {
		var least, mean float64
		weighted, isWeighted := instance.(model.Weighted)
		logged, fromHistory := item.Raw("weight").(*loggedWeight)
		switch observed := r.observationsOf(item); {
		case fromHistory:
			least, mean = logged.least, logged.mean
		case observed != nil:
			shift := 0.0
			if item.IsTable("weight") {
				shift = item.Table("weight").NumberOr("shift", 0)
			}
			least, mean = observed.summary.Least+shift, observed.mean+shift
		case item.Has("weight"):
			least, mean = leastAndMean(r.dist(item, "weight"))
		case isWeighted:
			if marginals == nil {
				marginals = weighted.Marginals()
			}
			least, mean = leastAndMean(marginals[i])
		default:
			return
		}
		lightest = min(lightest, least)
		total += mean
	}
	capacity := r.dist(r.Table, "capacity")
	_, greatest := capacity.Support()
	if lightest > greatest {
		r.Warnf("capacity", "no item fits, since the least weight is %.6g; "+
			"check the unit, and that the right column is read", lightest)
	} else if total > 0 && timesOver*total <= capacity.Moments().Mean {
		r.Warnf("capacity", "one of every item fits more than %d times over, since together "+
			"they weigh %.6g on average; check the unit of the weights", timesOver, total)
	}
}

// leastAndMean leaves out the far tail, since a normal weight has no least value.
func leastAndMean(d dist.Dist) (least, mean float64) {
	const deviations = 4
	lo, _ := d.Support()
	moments := d.Moments()
	return max(lo, moments.Mean-deviations*math.Sqrt(moments.Variance)), moments.Mean
}
