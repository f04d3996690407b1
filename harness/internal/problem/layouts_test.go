package problem

import (
	"strings"
	"testing"
)

const (
	kplibText    = "\n2\n10000000001\n\n5000000003 7\n4 9999999999\n"
	jookenText   = "2\n0 5000000003 7\n1 4 9999999999\n10000000001\n"
	pisingerText = "knapPI_1\nn 2\nc 10000000001\nz 5000000003\ntime 0.00\n1,5000000003,7,1\n2,4,9999999999,0\n-----\n\n"
)

func TestBenchmarkLayoutsLoadExactly(t *testing.T) {
	want := load(t, "p.toml", `model = "static-broken"
capacity = 10000000001
item = [{ value = 5000000003, weight = 7, max_count = 1 }, { value = 4, weight = 9999999999, max_count = 1 }]`)
	wantPart(t, "the TOML", want, `"capacity":10000000001`)
	for name, text := range map[string]string{"a.kp": kplibText, "a.in": jookenText, "a.csv": pisingerText} {
		for _, text := range []string{text, strings.ReplaceAll(text, "\n", " \r\n"), strings.TrimRight(text, "-\n")} {
			wantPart(t, text, load(t, name, text), want)
			wantPart(t, text, load(t, "a.txt", text), want)
		}
	}
}

func TestPisingerCSVHoldsManyInstances(t *testing.T) {
	second := "knapPI_2\nn 1\nc 77\nz 3\ntime 0.00\n1,3,5,1\n-----\n"
	wantPart(t, second, load(t, "set.csv", pisingerText+second), `"capacity":77`)
	_, names, err := loadAll("set.csv")
	if err != nil || strings.Join(names, " ") != "set/1 set/2" {
		t.Errorf("got %q, %v", names, err)
	}
}

func TestMalformedLayoutsNameTheLineAndCause(t *testing.T) {
	swap := func(text, from, to string) string { return strings.Replace(text, from, to, 1) }
	for _, c := range []struct{ text, want string }{
		{swap(kplibText, "2", "3"), `a.kp:6: the file ends here, before item 3 of 3 as "profit weight"`},
		{swap(kplibText, "2", "1"), `a.kp:6: expected the end of the file after 1 items`},
		{swap(kplibText, "2", "2.5"), `a.kp:2: the number of items must be a whole number`},
		{swap(kplibText, "2", "two"), `a.kp:2: expected the number of items, not "two"`},
		{swap(kplibText, "10000000001\n", ""), `a.kp:4: expected the capacity, not "5000000003 7"`},
		{swap(kplibText, "10000000001", "-1"), `a.kp:3: capacity`},
		{swap(kplibText, " 7", " nan"), `a.kp:5: expected item 1 of 2`},
		{swap(kplibText, " 7", " 9007199254740993"), `a.kp:5: "9007199254740993" is too large to hold exactly`},
		{swap(jookenText, "2", "3"), `a.in:4: expected item 3 of 3 as "id profit weight", not "10000000001"`},
		{swap(jookenText, "2", "1"), `a.in:3: expected the capacity after 1 items`},
		{swap(jookenText, "2", "200000"), `a.in:1: the number of items must be a whole number from 1 to 100000`},
		{swap(jookenText, " 7", ""), `a.in:2: expected item 1 of 2 as "id profit weight"`},
		{swap(jookenText, "10000000001\n", ""), `a.in:3: the file ends here, before the capacity`},
		{jookenText + "5\n", `a.in:5: expected the end of the file after the capacity`},
		{swap(pisingerText, "n 2\n", ""), `a.csv:2: expected "n ITEMS"`},
		{swap(pisingerText, "c 10000000001\n", ""), `a.csv:3: expected "c CAPACITY"`},
		{swap(pisingerText, "n 2", "n 1"), `a.csv:7: expected "-----" after 1 items`},
		{swap(pisingerText, "n 2", "n 3"), `a.csv:8: expected item 3 of 3 as "id,profit,weight,x", not "-----"`},
		{pisingerText + swap(pisingerText, ",7,", ",,"), `a.csv:15: expected item 1 of 2`},
		{clean, `a.csv: a CSV file holds only items; name it in a problem file, as items = "a.csv"`},
		{"value\tweight\nn 1\t2\n", `a.csv: a CSV file holds only items`},
	} {
		name, _, _ := strings.Cut(c.want, ":")
		wantPart(t, c.text, load(t, name, c.text), c.want)
	}
}

func TestOlderFormatsKeepTheNewExtensions(t *testing.T) {
	for _, name := range []string{"a.kp", "a.in"} {
		for _, text := range []string{"1 15\n2 3\n", head + "item = [{ value = 2, weight = 3 }]\n"} {
			wantPart(t, text, load(t, name, text), `"capacity":15`)
		}
	}
}
