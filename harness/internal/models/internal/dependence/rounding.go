package dependence

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// undoRounding makes a matrix valid, if rounding to its written digits can explain why it is not,
// and returns the greatest change. It leaves any other matrix for the solvers to refuse.
// written gives the text of an entry, or "" if only its number is known.
func undoRounding(matrix [][]float64, written func(i, j int) string) (change float64) {
	const noise = 1e-12 // the solvers accept such faults as they are
	symmetric, fault := symmetrised(matrix)
	if !(fault <= plainMistake) {
		return 0
	}
	if !isSemidefinite(symmetric) {
		symmetric = nearestValid(symmetric, roundingSlack(matrix, written))
	} else if fault <= noise {
		return 0
	}
	if symmetric == nil {
		return 0
	}
	for i, row := range matrix {
		for j, entry := range row {
			change = max(change, math.Abs(entry-symmetric.At(i, j)))
			row[j] = symmetric.At(i, j)
		}
	}
	return change
}

// symmetrised returns the matrix with mirror images averaged, 1 on the diagonal and no entry beyond
// ±1, and the greatest such fault. That is infinite unless the matrix is square.
func symmetrised(matrix [][]float64) (symmetric *mat.SymDense, fault float64) {
	if len(matrix) == 0 {
		return nil, math.Inf(1)
	}
	symmetric = mat.NewSymDense(len(matrix), nil)
	for i, row := range matrix {
		if len(row) != len(matrix) {
			return nil, math.Inf(1)
		}
		symmetric.SetSym(i, i, 1)
		fault = max(fault, math.Abs(row[i]-1))
		for j, entry := range row[:i] {
			symmetric.SetSym(i, j, min(max((entry+matrix[j][i])/2, -1), 1))
			fault = max(fault, math.Abs(entry-matrix[j][i]), math.Abs(entry)-1)
		}
	}
	return symmetric, fault
}

// roundingSlack returns how far rounding may have moved each entry. Programs drop trailing zeros,
// so the longest entries show how many decimals, or significant digits, all were rounded to.
// A matrix of whole numbers was not rounded.
func roundingSlack(matrix [][]float64, written func(i, j int) string) *mat.SymDense {
	const singleRounding = 0x1p-22 // a few roundings in single precision
	leadingPlace := func(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)) + 1e-15)) }
	var digits, decimals int
	allSingle := true
	for i, row := range matrix {
		for j, entry := range row {
			if i != j && entry != 0 {
				own := max(significantDigits(written(i, j)),
					significantDigits(strconv.FormatFloat(entry, 'e', -1, 64)))
				digits = max(digits, own)
				decimals = max(decimals, own-1-leadingPlace(entry))
				allSingle = allSingle && math.Abs(float64(float32(entry))-entry) < 1e-15
			}
		}
	}
	slack := mat.NewSymDense(len(matrix), nil)
	if decimals == 0 {
		return slack
	}
	least := 0.0
	if allSingle || digits == 8 || digits == 9 { // single precision prints so many digits
		least = singleRounding
	}
	for i, row := range matrix {
		for j, entry := range row[:i] {
			lastPlace := -decimals
			if entry != 0 {
				lastPlace = max(lastPlace, min(leadingPlace(entry), -1)-digits+1)
			}
			slack.SetSym(i, j, max(math.Pow10(lastPlace)/2, least))
		}
	}
	return slack
}

func significantDigits(numeral string) (count int) {
	mantissa, _, _ := strings.Cut(strings.ToLower(numeral), "e")
	for _, c := range mantissa {
		if '1' <= c && c <= '9' || c == '0' && count > 0 {
			count++
		}
	}
	return count
}
