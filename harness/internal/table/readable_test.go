package table

import (
	"math"
	"testing"
)

func TestNumbersForAPerson(t *testing.T) {
	cases := []struct {
		x      float64
		digits int
		want   string
	}{
		{22612847.3, 3, "22.6 million"},
		{22612847.3, 6, "22.6128 million"},
		{22612847.3, 7, "22,612,847"},
		{-122612847.34, 10, "-122,612,847.3"},
		{22600000, 6, "22.6 million"},
		{1234567, 3, "1.234567 million"},
		{999999.7, 3, "1 million"},
		{999999999.7, 9, "1,000,000,000"},
		{-4.2e9, 6, "-4.2 billion"},
		{12345.6, 2, "12000"},
		{1.89e-5, 3, "0.0000189"},
		{1.5e-12, 3, "1.5e-12"},
		{1.5e300, 9, "1.5e+300"},
		{math.NaN(), 3, ""},
	}
	for _, c := range cases {
		if got := Readable(c.x, c.digits); got != c.want {
			t.Errorf("%v to %d digits is %q, want %q", c.x, c.digits, got, c.want)
		}
	}
}
