package dependence

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// isSemidefinite allows for the rounding of a singular matrix, as the solvers do.
func isSemidefinite(matrix *mat.SymDense) bool {
	const eigenvalueSlack = 1e-10
	shifted := mat.NewSymDense(matrix.SymmetricDim(), nil)
	shifted.CopySym(matrix)
	for i := range matrix.SymmetricDim() {
		shifted.SetSym(i, i, matrix.At(i, i)+eigenvalueSlack)
	}
	return new(mat.Cholesky).Factorize(shifted)
}

// nearestValid returns the correlation matrix that is nearest in the sum of squares, among those
// whose entries are within their slack of the given ones, or nil if it finds none.
//
// It projects in turn on the semidefinite matrices and on the box of allowed entries, with
// Dykstra's correction (Higham, 2002), until a round moves no entry by a thousandth of its slack.
// A large matrix gets fewer rounds; its result is valid and as close, but may not be the nearest.
func nearestValid(given, slack *mat.SymDense) *mat.SymDense {
	const (
		settled                 = 1e-3
		work                    = 2e9 // in cubes of the size
		leastRounds, mostRounds = 5, 2000
	)
	size := given.SymmetricDim()
	rounds := min(max(int(work/math.Pow(float64(size), 3)), leastRounds), mostRounds)
	// The box is a little smaller than allowed, so that the rounds get inside without converging.
	const boxShare = 0.99
	shifted := mat.NewSymDense(size, nil) // the point in the box, less Dykstra's correction
	shifted.CopySym(given)
	var found *mat.SymDense
	for range rounds {
		lift := negativePart(shifted)
		if lift == nil || separates(lift, given, slack) {
			return found
		}
		valid := mat.NewSymDense(size, nil)
		valid.AddSym(shifted, lift)
		inside, moving := true, false
		scaled := mat.NewSymDense(size, nil)
		for i := range size {
			scaled.SetSym(i, i, 1)
			shifted.SetSym(i, i, 1-lift.At(i, i))
			for j := range i {
				written, room := given.At(i, j), slack.At(i, j)
				rho := valid.At(i, j) / math.Sqrt(valid.At(i, i)*valid.At(j, j))
				scaled.SetSym(i, j, min(max(rho, -1), 1))
				inside = inside && math.Abs(rho-written) <= room
				// With its own correction added back, the box's step starts from this sum.
				boxed := min(max(written+lift.At(i, j), written-boxShare*room), written+boxShare*room)
				moving = moving || math.Abs(boxed-rho) > settled*room
				shifted.SetSym(i, j, boxed-lift.At(i, j))
			}
		}
		if inside {
			found = scaled
		}
		if inside && !moving {
			break
		}
	}
	return found
}

// negativePart returns the least that must be added to a matrix to make it semidefinite, or nil if
// its eigenvalues are not found.
func negativePart(matrix *mat.SymDense) *mat.SymDense {
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	part := mat.NewSymDense(matrix.SymmetricDim(), nil)
	for k, value := range eigen.Values(nil) {
		if value < 0 {
			part.SymRankOne(part, -value, vectors.ColView(k))
		}
	}
	return part
}

// separates reports whether a semidefinite matrix proves that the box holds no valid one. Two
// semidefinite matrices have an inner product of at least 0.
func separates(witness, given, slack *mat.SymDense) bool {
	greatest := 0.0
	for i := range given.SymmetricDim() {
		for j := range given.SymmetricDim() {
			greatest += witness.At(i, j)*given.At(i, j) + math.Abs(witness.At(i, j))*slack.At(i, j)
		}
	}
	return greatest < 0
}
