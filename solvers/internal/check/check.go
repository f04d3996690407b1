// Package check builds the errors with which the library refuses a problem.
package check

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/solvers"
)

const (
	// MaxMagnitude and its inverse bound every non-zero parameter, so that third moments stay finite.
	MaxMagnitude = 1e30
	// MaxTypes is the most item types in a problem.
	MaxTypes = 100_000
	// MaxCells is the most float64 values in one solver's tables: 1 GiB.
	MaxCells = 1 << 27
	// SumTolerance is how far probabilities may sum from 1. They are then rescaled.
	SumTolerance = 1e-6
)

// Refuse returns an error of the given kind about a field.
func Refuse(kind error, field, format string, args ...any) error {
	return &solvers.Error{Kind: kind, Field: field, Reason: fmt.Sprintf(format, args...)}
}

// Invalid returns an error about a field's value.
func Invalid(field, format string, args ...any) error {
	return Refuse(solvers.ErrInvalid, field, format, args...)
}

// Within places err under an item (from 1; 0 for none) and a parent field. Nil stays nil.
func Within(item int, field string, err error) error {
	var inner *solvers.Error
	if err == nil || !errors.As(err, &inner) {
		return err
	}
	placed := *inner
	placed.Item = max(item, inner.Item)
	placed.Field = strings.Trim(field+"."+inner.Field, ".")
	return &placed
}

// Between requires lo ≤ x ≤ hi.
func Between(field string, x, lo, hi float64) error {
	if !(x >= lo && x <= hi) {
		return Invalid(field, "must be between %g and %g, not %g", lo, hi, x)
	}
	return nil
}

// NonNegative requires zero or a positive number of ordinary magnitude.
func NonNegative(field string, x float64) error {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return Invalid(field, "must be a finite number, not %g", x)
	case x < 0:
		return Invalid(field, "must not be negative, not %g", x)
	case x != 0 && (x > MaxMagnitude || x < 1/MaxMagnitude):
		return Invalid(field, "%g is outside the limits on magnitude, %g to %g", x, 1/MaxMagnitude, MaxMagnitude)
	}
	return nil
}

// Positive requires a positive number of ordinary magnitude.
func Positive(field string, x float64) error {
	if x <= 0 {
		return Invalid(field, "must be positive, not %g", x)
	}
	return NonNegative(field, x)
}

// Probabilities requires a probability vector.
func Probabilities(field string, probs []float64) error {
	sum := 0.0
	for _, p := range probs {
		if err := Between(field, p, 0, 1); err != nil {
			return err
		}
		sum += p
	}
	if math.Abs(sum-1) > SumTolerance {
		return Invalid(field, "must sum to 1, not %.10g", sum)
	}
	return nil
}

// ItemCount requires between 1 and limit item types.
func ItemCount(n, limit int) error {
	if n == 0 {
		return Invalid("item", "the problem needs at least one item")
	}
	if n > limit {
		return Refuse(solvers.ErrTooLarge, "item", "%d types, and the limit for this model is %d", n, limit)
	}
	return nil
}

// Memory refuses tables of more than MaxCells values.
func Memory(what string, cells float64) error {
	if !(cells <= MaxCells) {
		return Refuse(solvers.ErrTooLarge, "", "%s would take %.3g GiB, and the limit on solver memory is 1 GiB", what, cells/MaxCells)
	}
	return nil
}
