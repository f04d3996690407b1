package forecast

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/stochknap/skp/solvers/internal/atom"
	"github.com/stochknap/skp/solvers/internal/stream"
)

// mostAtoms is the size to which a long list is condensed.
const mostAtoms = 256

// equallyLikely returns atoms at the values, which together have a given probability. Of a long
// list, those in each of mostAtoms equal intervals are joined at their mean, so tails stay.
func equallyLikely(values []float64, total float64) []atom.Atom {
	each := total / float64(len(values))
	atoms := make([]atom.Atom, min(len(values), mostAtoms))
	if len(values) <= mostAtoms {
		for i, x := range values {
			atoms[i] = atom.Atom{At: x, Prob: each}
		}
		return atoms
	}
	lo := slices.Min(values)
	width := cmp.Or((slices.Max(values)-lo)/mostAtoms, 1)
	for _, x := range values {
		a := &atoms[min(int((x-lo)/width), mostAtoms-1)]
		a.Prob += each
		a.At += (x - a.At) * each / a.Prob
	}
	return slices.DeleteFunc(atoms, func(a atom.Atom) bool { return a.Prob == 0 })
}

// aliasTable draws from atoms in constant time, by Walker's method.
type aliasTable []aliasCell

// aliasCell gives its first value with the probability threshold ÷ 2³², and else its second.
type aliasCell struct {
	threshold uint64
	values    [2]float64
}

func newAliasTable(atoms []atom.Atom) aliasTable {
	table := make(aliasTable, len(atoms))
	mass := make([]float64, len(atoms))
	var light, heavy []int
	for i, a := range atoms {
		table[i].values = [2]float64{a.At, a.At}
		mass[i] = a.Prob * float64(len(atoms))
		if mass[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for ; len(light) > 0 && len(heavy) > 0; light = light[1:] {
		i, donor := light[0], heavy[0]
		table[i].threshold = uint64(math.Max(mass[i], 0) * (1 << 32))
		table[i].values[1] = atoms[donor].At
		mass[donor] -= 1 - mass[i]
		if mass[donor] < 1 {
			light, heavy = append(light, donor), heavy[1:]
		}
	}
	return table
}

func (t aliasTable) draw(random *stream.Stream) float64 {
	index, rest := bits.Mul64(random.Source.Uint64(), uint64(len(t)))
	cell := &t[index]
	// The sign of the difference picks the value, since a branch here could not be predicted.
	return cell.values[(cell.threshold-1-rest>>32)>>63]
}
