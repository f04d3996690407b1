// Package rules says which vectors of counts a static problem allows.
// It is one of the three seams of the static solvers, beside objective and risk.
package rules

const (
	// MaxCopies is the most copies of one type in any load.
	MaxCopies = 1_000_000_000
	// Unlimited is the supply of a type that has no limit of its own.
	Unlimited = MaxCopies + 1
)

// Rules are the limits on the counts.
type Rules struct {
	Supply []int // by type; up to MaxCopies, or Unlimited
}

// Most returns the greatest count of a type that any load may have.
func (r *Rules) Most(i int) int { return min(r.Supply[i], MaxCopies) }
