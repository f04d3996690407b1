package multiple

// Unplaced is some required copies of an item that find no place.
type Unplaced struct {
	Item, Copies int
	// FitsNowhere says that no knapsack can hold even one copy, which is proven. Otherwise these are
	// the copies that the fullest plan found leaves out; another plan may leave out others, or fewer.
	FitsNowhere bool
}
