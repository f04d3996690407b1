// Package forecast says how a load will do on new events, when its weights are past ones.
//
// The rows of a log are a sample. A load that is chosen on them overflows more often than they
// say: new events can exceed all earlier ones, items of one kind share the error in its mean, and
// the search prefers the kinds whose rows happen to be light.
//
// [Fit] builds a [Model] of new events from a static problem's [Log], its empirical weights or its
// scenarios. [Model.Forecast] scores a load on it. [Model.Calibrated] returns a problem to solve in
// place of the first, with the weights of [Model.Weights] and the limit of [Model.Limit].
// [FitSeveral] does the same for a problem with several knapsacks.
//
// All results are deterministic. They are statistical claims and no proofs, and assume that new
// events come from the same source as the rows. docs/theory/forecasts.md gives the method.
package forecast
