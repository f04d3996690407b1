package input

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Cell is the text of a cell, with what its file shows about the way it writes numbers.
type Cell struct {
	Text   string
	format *numberFormat
	kind   cellKind
}

// File returns the file that the cell is in.
func (c Cell) File() File { return c.format.file }

func (c Cell) String() string { return Excerpt(c.Text) }

// numberFormat gathers the evidence that decides whether 1,234 is one or a thousand.
type numberFormat struct {
	file      File
	delimiter rune   // 0 for a single column
	declared  string // the decimal mark, if the user gave it
	decimals  string // the marks that some cell clearly uses for decimals
	groups    string // and for thousands
	unit      string // of durations, if the user gave it
	currency  string
	ungrouped bool
}

// numeral is a cell taken apart.
type numeral struct {
	digits   string // ready for ParseFloat, except that an unsure mark is still as written
	decimal  string
	group    string
	unsure   string // a mark before exactly three digits, which could be either
	currency string
	percent  bool
}

var (
	plainNumber     = regexp.MustCompile(`^[+-]?(?:\d+([.,]?)\d*|([.,])\d+)(?:[eE][+-]?\d+)?$`)
	unsureNumber    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedNumber   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:(,)\d{3})+(?:(\.)\d+)?|(?:(\.)\d{3})+(?:(,)\d+)?|(?:( )\d{3})+(?:([.,])\d+)?)$`)
	bracketedAmount = regexp.MustCompile(`^\(([$€£¥].*|.*[$€£¥])\)$`)
	signedCurrency  = regexp.MustCompile(`^([+-]) *([$€£¥]) *`)
	lookalikes      = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
)

// maxNumeralBytes keeps the slow patterns away from huge cells. A float64 written in full is shorter.
const maxNumeralBytes = 2000

func parseNumeral(text string) (n numeral, ok bool) {
	if simple(text) { // nearly every cell, so it skips the patterns
		n.digits = text
		if dot := strings.IndexByte(text, '.'); dot > 0 && dot <= 3 && len(text) == dot+4 && text[0] != '0' {
			n.unsure = "."
		} else if dot >= 0 {
			n.decimal = "."
		}
		return n, true
	}
	if len(text) > maxNumeralBytes {
		return n, false
	}
	text = strings.TrimSpace(lookalikes.Replace(text))
	if inner, found := strings.CutPrefix(text, `="`); found { // how exports keep a spreadsheet from reformatting
		text = strings.TrimSuffix(inner, `"`)
	}
	text, n.percent = strings.CutSuffix(text, "%")
	text = signAfterCurrency(text)
	for _, sign := range []string{"$", "€", "£", "¥"} {
		if bare := strings.TrimSuffix(strings.TrimPrefix(text, sign), sign); bare != text && n.currency == "" {
			text, n.currency = bare, sign
		}
	}
	n.digits = strings.TrimSpace(text)
	if unsureNumber.MatchString(n.digits) {
		n.unsure = n.digits[len(n.digits)-4:][:1]
	} else if marks := plainNumber.FindStringSubmatch(n.digits); marks != nil {
		n.decimal, n.digits = marks[1]+marks[2], strings.Replace(n.digits, ",", ".", 1)
	} else if marks := groupedNumber.FindStringSubmatch(n.digits); marks != nil {
		n.group, n.decimal = marks[1]+marks[3]+marks[5], marks[2]+marks[4]+marks[6]
		n.digits = strings.Replace(strings.ReplaceAll(n.digits, n.group, ""), ",", ".", 1)
	} else {
		return n, false
	}
	return n, true
}

// signAfterCurrency rewrites the ways in which spreadsheets show a negative amount, -$5 and ($5),
// as $-5. Brackets without a currency stay, since they more often mark a note.
func signAfterCurrency(text string) string {
	text = bracketedAmount.ReplaceAllString(text, "-$1")
	return signedCurrency.ReplaceAllString(text, "$2$1")
}

// simple reports whether a text is digits with at most one point among them.
func simple(text string) bool {
	points := 0
	for i := range len(text) {
		if text[i] == '.' {
			points++
		} else if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return points <= 1 && len(text) > points
}

// LooksNumeric reports whether a text is a number in some locale.
func LooksNumeric(text string) bool {
	_, ok := parseNumeral(text)
	return ok
}

func (f *numberFormat) observe(text string) {
	n, ok := parseNumeral(text)
	if !ok {
		return
	}
	if !strings.Contains(f.decimals, n.decimal) {
		f.decimals += n.decimal
	}
	if !strings.Contains(f.groups, n.group) {
		f.groups += n.group
	}
	if f.currency == "" {
		f.currency = n.currency
	}
}

// isDecimal decides about a mark before exactly three digits.
func (f *numberFormat) isDecimal(mark string) (decimal, sure bool) {
	switch {
	case f.declared != "":
		return mark == f.declared, true
	case strings.Contains(f.groups, mark):
		return false, !strings.Contains(f.decimals, mark)
	case f.ungrouped:
		return true, true
	case f.decimals == "": // semicolons are the sign of a locale in which a point groups thousands
		return true, mark == "." && f.delimiter != ';'
	}
	return true, f.decimals == mark
}

// Number returns the cell's number, or says why it has none or more than one.
func (c Cell) Number() (float64, error) {
	switch {
	case c.kind == numberCell:
		return strconv.ParseFloat(c.Text, 64)
	case c.kind == dateCell:
		return 0, fmt.Errorf("%v is a date, not a number", c)
	case c.Fault() != nil:
		return 0, c.Fault()
	case LooksLikeDuration(c.Text):
		return c.inUnit()
	}
	n, ok := parseNumeral(c.Text)
	switch {
	case c.Text == "":
		return 0, errors.New("the cell is empty")
	case !ok:
		return 0, fmt.Errorf("%v is not a number", c)
	case n.currency != "" && c.format.currency != "" && n.currency != c.format.currency:
		return 0, fmt.Errorf("%v is in another currency than the cells in %s", c, c.format.currency)
	case c.format.declared != "" && (n.decimal != "" && n.decimal != c.format.declared || n.group == c.format.declared):
		return 0, fmt.Errorf("%v does not use the decimal mark %q", c, c.format.declared)
	case n.unsure != "":
		small, large := strings.Replace(n.digits, n.unsure, ".", 1), strings.Replace(n.digits, n.unsure, "", 1)
		decimal, sure := c.format.isDecimal(n.unsure)
		if !sure {
			return 0, fmt.Errorf(`%v is ambiguous: it could be %s or %s; rewrite it, or give the decimal mark in the problem file, as decimal = "," or "."`, c, small, large)
		}
		if n.digits = large; decimal {
			n.digits = small
		}
	}
	x, err := strconv.ParseFloat(n.digits, 64)
	if mantissa, _, _ := strings.Cut(strings.ToLower(n.digits), "e"); err != nil || x == 0 && strings.ContainsAny(mantissa, "123456789") {
		return 0, fmt.Errorf("%v is out of range", c)
	}
	if n.percent {
		x /= 100
	}
	return x, nil
}

// split cuts a cell that holds a list at spaces, semicolons and bars, and at commas that a space follows.
func (c Cell) split() (cells []any, err error) {
	if c.kind != textCell {
		return []any{c}, nil
	}
	format := *c.format
	separates := func(r rune) bool { return strings.ContainsRune(" ;|[]", r) }
	for text := range strings.FieldsFuncSeq(strings.ReplaceAll(c.Text, ", ", " "), separates) {
		if len(cells) == maxRowCells {
			return nil, fmt.Errorf("the cell lists more numbers than the limit of %d", maxRowCells)
		}
		format.observe(text)
		cells = append(cells, Cell{Text: text, format: &format})
	}
	return cells, nil
}
