package improvement

import (
	"math"
	"slices"
)

// swapper improves a load by swaps that keep the rules. A swap takes or drops an item by a move,
// drops the least efficient items until there is room, and refills with the most efficient.
type swapper struct {
	Search
	*mover
	order     []int // the types, most efficient first
	rating    Rating
	scoreCost int // in steps
	mostSteps int
}

// swap changes counts, which meet the rules, until no swap gains or the steps are used up.
// It returns their rating.
func (s Search) swap(counts []int, mostSteps int) Rating {
	rating := s.Score(counts, Worst)
	r := s.Instance.Rules
	if r.Free() || rating == Worst || s.Context.Err() != nil {
		return rating
	}
	w := swapper{Search: s, mover: newMover(s.Instance, counts), mostSteps: mostSteps}
	w.rating = rating
	w.measureBy(s.sizesWith(aversions[0]))
	w.order = s.byEfficiency(w.sizes)
	w.scoreCost = 50 + (len(counts)+len(r.Excludes)+len(r.Requires))/16 + len(r.Rows)
	for last := Worst; w.rating.Beats(last); {
		last = w.rating
		for _, i := range w.order {
			w.try(i, w.Counts[i]+1)
			w.try(i, 0)
		}
	}
	copy(counts, w.Counts)
	return w.rating
}

func (w *swapper) exhausted() bool { return w.steps >= w.mostSteps || w.Context.Err() != nil }

// try keeps the first swap that gains among those that give a type this count.
func (w *swapper) try(i, count int) {
	start := w.mark()
	if count == w.Counts[i] || w.exhausted() {
		return
	}
	// The size that a good load can have is not known. Try the capacity, then the present size,
	// and then the move by itself.
	for _, room := range [...]float64{w.in.Risk.Capacity().Mean, start.size, math.Inf(1)} {
		if !w.move(i, count) {
			return
		}
		if !math.IsInf(room, 1) {
			w.shed(i, room)
			w.refill(i, room)
		}
		if w.gains(start) {
			return
		}
		w.returnTo(start)
	}
}

// gains reports whether the load beats the one at the start, and then takes over its rating.
func (w *swapper) gains(start mark) bool {
	dominated := w.gross <= start.gross && w.size >= start.size
	if dominated || w.gross <= w.rating.objective() || w.Context.Err() != nil {
		return false
	}
	w.steps += w.scoreCost
	rating := w.Score(w.Counts, w.rating)
	if !rating.Beats(w.rating) {
		return false
	}
	w.rating = rating
	return true
}

// shed drops copies until the size is within the room. The count of one type is kept.
func (w *swapper) shed(kept int, room float64) {
	w.steps += len(w.order) / 4
	for _, j := range slices.Backward(w.order) {
		if w.size <= room {
			return
		}
		if j == kept || w.Counts[j] == 0 || w.in.Values[j] <= 0 || w.sizes[j] == 0 {
			continue
		}
		before, count := w.mark(), w.Counts[kept]
		copies := int(min(math.Ceil((w.size-room)/w.sizes[j]), float64(w.Counts[j]-w.Least(j))))
		if w.exhausted() {
			return
		}
		if w.move(j, w.Counts[j]-copies) && (w.size >= before.size || w.Counts[kept] != count) {
			w.returnTo(before)
		}
	}
}

// refill adds the copies that gain and fit in the room. The count of one type is kept.
func (w *swapper) refill(kept int, room float64) {
	w.steps += len(w.order) / 4
	for _, j := range w.order {
		if j == kept || w.in.Values[j] <= 0 || w.Excluded(j) {
			continue
		}
		copies := w.in.Rules.Most(j) - w.Counts[j]
		if fitting := (room - w.size) / w.sizes[j]; fitting < float64(copies) {
			copies = int(max(fitting, 0))
		}
		if len(w.Rows[j]) > 0 { // it may take the place of another, or fill the row by itself
			copies = min(max(copies, 1), w.in.Rules.Most(j)-w.Counts[j], 1+w.Counts[j])
		}
		if copies == 0 {
			continue
		}
		if w.exhausted() {
			return
		}
		before, count := w.mark(), w.Counts[kept]
		moved := w.move(j, w.Counts[j]+copies)
		if moved && (w.gross <= before.gross || w.size > room || w.Counts[kept] != count) {
			w.returnTo(before)
		}
	}
}
