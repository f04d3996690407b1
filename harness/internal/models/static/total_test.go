package static

import (
	"testing"

	"github.com/stochknap/skp/solvers/static"
)

func TestOnlySupportedDigitsAreShown(t *testing.T) {
	cases := []struct {
		x, accuracy float64
		want        string
	}{
		{23, 0, "23"},
		{18.60512, 0.0002, "18.605"},
		{18.60512, 0.0006, "18.61"},
		{-18.60512, 0.3, "-19"},
		{11576.56, 12, "11580 ± 16"},
		{22612847.3, 3e4, "22.6 million"},
		{22612847.3, 0.01, "22.6128 million"},
		{1.23456e-9, 1e-12, "1.23e-09"},
		{1e-9, 2.05e-9, "at most 3.1e-09"},
	}
	for _, c := range cases {
		got := supported(c.x, c.accuracy, roughDigits)
		if got != c.want {
			t.Errorf("%g ± %g is shown as %q, not %q", c.x, c.accuracy, got, c.want)
		}
	}
}

func TestAnExactQuantileIsRoundedOnlyIfItsDecimalsDoNotEnd(t *testing.T) {
	for weight, want := range map[float64]string{
		0: "0", 1234.56789: "1234.56789", 39 + 16.0/45: "39.3556", 1e6 + 1.0/3: "1,000,000.333",
	} {
		if got := quantileText(static.Quantile{Weight: weight}); got != want {
			t.Errorf("%g is shown as %q, not %q", weight, got, want)
		}
	}
}
