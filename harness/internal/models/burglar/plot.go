package burglar

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
)

// Thresholds reads a decision as Brief writes it.
func (in *instance) Thresholds(brief string, names model.Names) []model.Threshold {
	var thresholds []model.Threshold
	for _, stretch := range strings.Split(brief, "#")[1:] {
		var item int
		var below float64
		_, err := fmt.Sscanf(stretch, "%d below %g", &item, &below)
		if err != nil || item < 1 || item > in.Size() {
			return nil
		}
		thresholds = append(thresholds, model.Threshold{Action: names.InsertOrStop(item - 1), Below: below})
	}
	return thresholds
}
