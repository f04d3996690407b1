// Package static solves the models of chapter 2, in which every count is chosen before any weight is known.
//
// Type i has value v_i and random weight W_i. For counts k, V = Σ k_i·v_i, S is the total weight
// and w the capacity, a number or an independent exponential.
//
//	Broken    maximise V·P(S ≤ w)
//	Recourse  maximise V − d·E[(S − w)⁺] − c·P(S > w)
//	Chance    maximise V subject to P(S > w) ≤ α
//
// [Solve] proves an optimum to [Tolerance]. [Coordinate] and [Exhaustive] are the thesis's methods,
// [LocalSearch] and [SingleType] further heuristics. Whichever way counts were chosen, their reported
// value comes from the exact evaluator, which [Evaluate] offers directly and [Simulate] confirms.
//
// A [Series] solves many related problems faster than Solve would.
//
// [Rules] add least counts, links between items and linear constraints. If no load meets them, the status is Infeasible.
//
// The weights are independent, unless [Problem] has a Correlation, or Scenarios: rows of joint outcomes.
//
// A solver whose context ends returns its best counts so far with status Limit, not an error.
package static
