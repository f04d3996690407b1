// Package adaptive solves the adaptive broken knapsack of chapter 3.
//
// In state (r, v), with capacity r remaining and value v held, one may stop and keep v, or insert an
// item, see its weight W and gain R. An item that does not fit loses everything.
//
//	V(r, v) = max( v, max_i E[ V(r − W_i, v + R_i) ; W_i ≤ r ] )
//
// R_i is u_i·W_i, as in the thesis, or independent of the weight. Weights may have any non-negative
// distribution. [Solve] finds V(capacity, 0), or the value of a simpler [Rule], without sampling: to
// 1e-9 when weights and values lie on lattices of moderate size, and otherwise to [Tolerance].
// If the search for the optimum is cut short, it returns the best policy so far with a bound.
// The [Policy] that it returns says what to do in any state and can be simulated.
package adaptive
