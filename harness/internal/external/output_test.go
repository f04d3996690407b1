package external

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stochknap/skp/harness/internal/models/static"
	library "github.com/stochknap/skp/solvers/static"
)

func TestObjectsAreFoundAmongOtherOutput(t *testing.T) {
	const a, b = `{"a":1}`, `{"b":"}\"{"}`
	const unindented = "{\n\"a\":[\n{\n\"b\":1\n}\n]\n}"
	cases := map[string][]string{
		"":                          nil,
		"best: " + a:                nil,
		"\ufeff" + a + "\r\n":       {a},
		a + b:                       {a, b},
		"{ banner\n  " + a:          {a},
		"50%\r" + a + " found\n":    {a},
		"{\"a\": [1,\n" + b + "\n":  {b},
		"{\"a\": \"torn\n" + b:      {b},
		a + "\n{\"x\": [\n  " + b:   {a},
		"log\n" + unindented + "\n": {unindented},
	}
	for text, want := range cases {
		for _, source := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			var got []string
			err := eachObject(source, func(object []byte) { got = append(got, string(object)) }, func([]byte) {})
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%q gave %q and %v, want %q", text, got, err, want)
			}
		}
	}
}

func TestALongLogIsNoFlood(t *testing.T) {
	log := strings.Repeat(strings.Repeat("x", 1023)+"\n", maxOutputBytes/1000)
	found := 0
	err := eachObject(strings.NewReader(log+"{}"), func([]byte) { found++ }, func([]byte) {})
	if err != nil || found != 1 {
		t.Errorf("found %d objects, and %v", found, err)
	}
}

func TestADecisionInUTF16IsRead(t *testing.T) {
	text := "\xff\xfe" + strings.Join(strings.Split(`{"counts":[3]}`, ""), "\x00") + "\x00"
	attempt := &Attempt{}
	err := readDecisions(strings.NewReader(text), static.Family.Wrap(&library.Problem{}), attempt, nil)
	decisions, _ := attempt.collect()
	if err != nil || len(decisions) != 1 || !slices.Equal(decisions[0].Found.decision.([]int), []int{3}) {
		t.Errorf("got %v and %v", decisions, err)
	}
}
