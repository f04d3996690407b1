// Package models lists the families of models. Each has a folder below this one, and only those import its solvers.
package models

import (
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/adaptive"
	"github.com/stochknap/skp/harness/internal/models/arrivals"
	"github.com/stochknap/skp/harness/internal/models/burglar"
	"github.com/stochknap/skp/harness/internal/models/kept"
	"github.com/stochknap/skp/harness/internal/models/markov"
	"github.com/stochknap/skp/harness/internal/models/multiple"
	"github.com/stochknap/skp/harness/internal/models/sequential"
	"github.com/stochknap/skp/harness/internal/models/static"
)

// Families is in the order in which skp lists models and solvers.
var Families = []model.Family{
	static.Family,
	multiple.Family,
	adaptive.Family,
	kept.Family,
	burglar.Family,
	markov.Family,
	sequential.Family,
	arrivals.Family,
}
