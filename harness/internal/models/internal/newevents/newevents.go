// Package newevents has what the families share that forecast and calibrate from a log.
package newevents

import (
	"fmt"
	"sync"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/static"
)

// CalibrateKey is the key of a problem that asks for calibration.
const CalibrateKey = "calibrate"

// Advice ends the warning about a forecast above the limit, where calibration would help.
func Advice(calibrated bool, g static.Guarantee) string {
	if calibrated || g != static.NoGuarantee {
		return ""
	}
	return "; set calibrate = true to plan for new events"
}

// ReadCalibrate reports whether to calibrate, which takes weights that are a sample.
func ReadCalibrate(r *model.Reading, sampled bool, g static.Guarantee) bool {
	calibrate := r.Flag(CalibrateKey)
	if calibrate && !sampled {
		r.Warnf(CalibrateKey, "is not used, since no weight comes from observations or scenarios")
		return false
	}
	if calibrate && g != static.NoGuarantee {
		r.Failf(CalibrateKey, guarantee.NotCalibrated)
	}
	return calibrate
}

// Once keeps what an instance has worked out, for all its answers.
type Once[T any] struct {
	once  sync.Once
	value T
	err   error
}

// Get returns the result of the first call's function.
func (o *Once[T]) Get(compute func() (T, error)) (T, error) {
	o.once.Do(func() { o.value, o.err = compute() })
	return o.value, o.err
}

// SetWeights hands over the weight that a log gives each item that it covers.
func SetWeights(log *forecast.Log, names model.Names, set func(item int, weight dist.Dist)) error {
	if len(log.Items) != len(names) {
		return fmt.Errorf("the log is for %d items, not %d", len(log.Items), len(names))
	}
	for i, weight := range log.Weights() {
		if log.Items[i].Kind == forecast.NotLogged {
			continue
		}
		if weight == nil {
			return fmt.Errorf("the log has no rows for %s", names.Of(i))
		}
		set(i, weight)
	}
	return nil
}

// Exceeds reports whether a forecast is above a limit by more than its simulation explains.
func Exceeds(f forecast.Forecast, limit float64) bool {
	return f.OverflowProbability > limit+2*f.SamplingError
}

// RiskText writes a forecast risk with few digits, since it is no more accurate.
func RiskText(probability float64) string { return table.Number(probability, 3) }

// NoForecast returns the warning that says why an answer has no forecast.
func NoForecast(cause error) string {
	return fmt.Sprintf("there is no forecast for new events: %v", cause)
}

// CalibrationLines says what a calibrated answer claims. The text tells what was changed.
func CalibrationLines(text string) []model.Line {
	return []model.Line{
		{Label: "calibrated", Text: "for new events, " + text},
		{Text: "status and bound are about that problem; the other figures are on the rows"},
		{Text: "a statistical claim, not a proof: it assumes that new events are like the rows"},
	}
}
