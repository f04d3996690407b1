package model

// Sources says what was read from sheets, so that a reader can see a misreading.
type Sources struct {
	Sheets []ChosenSheet `json:"sheets,omitempty"`
	Kinds  []Kind        `json:"kinds,omitempty"`
	Unit   string        `json:"unit,omitempty"` // of the weights in Kinds, if the problem has one
}

// ChosenSheet is a sheet of a workbook that was read.
type ChosenSheet struct {
	File  string `json:"file"` // without its folder
	Sheet string `json:"sheet"`
}

// Kind describes observations from which one item or more take their weight. The numbers are those
// of the rows, before any estimate or shift.
type Kind struct {
	File     string  `json:"file"` // without its folder
	Column   string  `json:"column,omitempty"`
	Kind     string  `json:"kind,omitempty"` // "" for a whole column
	Rows     int     `json:"rows"`
	Least    float64 `json:"least"`
	Median   float64 `json:"median"`
	Greatest float64 `json:"greatest"`

	Estimate string  `json:"estimate,omitempty"` // the column of estimates, if they are used
	Ratio    *Spread `json:"ratio,omitempty"`    // of each row's weight to its estimate
	Shift    float64 `json:"shift,omitempty"`    // that the history adds to each weight
}

// Spread sums up some numbers.
type Spread struct {
	Least    float64 `json:"least"`
	Median   float64 `json:"median"`
	Greatest float64 `json:"greatest"`
}
