package input

import "testing"

func TestNumberForms(t *testing.T) {
	for text, want := range map[string]float64{
		"0.5": 0.5, "0,5": 0.5, ".5": 0.5, "50%": 0.5, "0,125": 0.125, "010": 10, "+3": 3, "−2": -2,
		"1e3": 1000, "1,5E-1": 0.15, "1,234.5": 1234.5, "1.234,5": 1234.5, "1,234,567": 1234567,
		"1 234": 1234, "1\u202f234,5": 1234.5, "1'234": 1234, "$12": 12, "12,50 €": 12.5, `="7"`: 7,
		"-$12": -12, "$-12": -12, "−€ 1.234,5": -1234.5, "($1,200.50)": -1200.5, "(12 €)": -12,
	} {
		got, err := readValues("name\tvalue\na\t"+text, valueSpec())
		if err != nil || got[0] != want {
			t.Errorf("%s: got %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestTextThatIsNoNumberIsRefused(t *testing.T) {
	for cause, texts := range map[string][]string{
		"is not a number": {"NaN", "inf", "0x10", "1_000", "1.2.3", "12,34,56", "1 2", "5 kg", ".", "-", "1e", "#N/A", "(1)", "-$-5", "(-$5)"},
		"is out of range": {"1e999", "1e-999"},
	} {
		for _, text := range texts {
			_, err := readValues("name\tvalue\na\t"+text, valueSpec())
			wantError(t, err, text, cause)
		}
	}
}

func TestMarkBeforeThreeDigitsNeedsEvidence(t *testing.T) {
	cases := []struct {
		text       string
		decimal    string
		noGrouping bool
		want       float64 // of the first row
		refusal    string
	}{
		{text: "n,value\na,1.234", want: 1.234},
		{text: "n;value\na;1.234", refusal: "could be 1.234 or 1234"},
		{text: "n;value\na;1,234", refusal: "ambiguous"},
		{text: "n;value\na;1,234\nb;0,5", want: 1.234},
		{text: "n;value\na;1,234\nb;2,000.5", want: 1234},
		{text: "n;value\na;1.234\nb;2.000,5", want: 1234},
		{text: "n;value\na;1.234\nb;0,5", refusal: "ambiguous"},
		{text: "n;value\na;1,234\nb;0,5\nc;1,000,000", refusal: "ambiguous"},
		{text: "n;value\n0,5;1,234", refusal: "ambiguous"}, // a name is no evidence
		{text: "n;value\na;1,234", decimal: ",", want: 1.234},
		{text: "n;value\na;1,234", decimal: ".", want: 1234},
		{text: "n;value\na;1.5", decimal: ",", refusal: "does not use the decimal mark"},
		{text: "n;value\na;1,234", noGrouping: true, want: 1.234},
	}
	for _, c := range cases {
		spec := valueSpec()
		spec.Decimal = c.decimal
		spec.NoGrouping = c.noGrouping
		got, err := readValues(c.text, spec)
		if c.refusal != "" {
			wantError(t, err, "items.csv:2", c.refusal)
		} else if err != nil || got[0] != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

func TestCurrenciesMayNotBeMixed(t *testing.T) {
	_, err := readValues("value\n$5\n€5", valueSpec())
	wantError(t, err, "items.csv:3", "another currency")
}
