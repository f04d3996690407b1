package problem

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/stochknap/skp/harness/internal/input"
)

// loadAll reads every problem in a file, and their names.
func loadAll(path string) (problems []*Problem, names []string, err error) {
	sources, err := Open(input.File{Path: path})
	if err != nil {
		return nil, nil, err
	}
	var loader Loader
	for _, source := range sources {
		p, err := loader.Parse(loader.Expand(source.Table, 1))
		if err != nil {
			return nil, nil, err
		}
		problems = append(problems, p)
		names = append(names, source.Name)
	}
	return problems, names, nil
}

// load writes pairs of name and content, and returns the last problem of the first file as JSON, or the error.
func load(t *testing.T, files ...string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if os.MkdirAll(filepath.Dir(files[i]), 0o777) != nil || os.WriteFile(files[i], []byte(files[i+1]), 0o666) != nil {
			t.Fatal("cannot write", files[i])
		}
	}
	problems, _, err := loadAll(files[0])
	if err != nil {
		return err.Error()
	}
	document, err := json.Marshal(problems[len(problems)-1].Document())
	if err != nil {
		t.Fatal(err)
	}
	return string(document)
}

func wantPart(t *testing.T, text, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("for\n%s\ngot  %s\nwant %s", text, got, want)
	}
}

const (
	head      = "model = \"static-broken\"\ncapacity = 15\n"
	fromSheet = head + "items = \"items.csv\"\n"
	clean     = "name,value,dist,mean,max_count\ncafé,2.5,exponential,0.32,\nbig box,1234,poisson,1.125,10\n"
)

func TestItemsAsPeopleSaveThem(t *testing.T) {
	want := load(t, "p.toml", fromSheet, "items.csv", clean)
	wantPart(t, clean, want, `{"max_count":10,"name":"big box","value":1234,"weight":{"dist":"poisson","mean":1.125}}`)
	european := strings.NewReplacer(",", ";", ".", ",").Replace(clean)
	tabs := strings.ReplaceAll(clean, ",", "\t")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(tabs)
	bigEndian, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
	legacy, _ := charmap.Windows1252.NewEncoder().String(european)
	for _, text := range []string{
		"\ufeff" + clean, european, tabs, utf16, bigEndian, legacy, "sep=;\n" + european,
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.ReplaceAll(clean, ",", " , "),
		"Value, by name\n,,,\n" + strings.ReplaceAll(clean, "\n", "\n,,,,\n\n"),
		"ID,Name,VALUE,Notes,Dist,Mean,Max Count,\n1,\"café\" ,2.5,\"a, b\nc\",Exponential,.32,,\n2,big box,1234.0,5\" bolt,POISSON,1.125,010,\n",
		strings.Replace(clean, "1234", `"$1,234.00"`, 1), strings.Replace(european, "1234", "1.234,00 €", 1), strings.Replace(european, "1234", "1\u00a0234", 1),
	} {
		wantPart(t, text, load(t, "p.toml", fromSheet, "items.csv", text), want)
	}
}

func TestAmbiguousOrMissingCellsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(clean, "1234", `"1,234"`, 1):          `items.csv:3: column 2 (value): "1,234" is ambiguous`,
		"value;dist;mean\n1.234;poisson;0,5\n":                `"1.234" is ambiguous`,
		"value;dist;mean\n1,234;poisson;2\n":                  `"1,234" is ambiguous`,
		strings.Replace(clean, "2.5", "", 1):                  "items.csv:2: column 2 (value): is missing",
		strings.Replace(clean, "2.5", "n/a", 1):               `"n/a" is not a number`,
		strings.Replace(clean, "2.5", "NaN", 1):               `"NaN" is not a number`,
		strings.Replace(clean, "2.5", "1e-999", 1):            "out of range",
		strings.Replace(clean, "0.32", "-1", 1):               "items.csv:2: column 4 (mean): must be positive",
		strings.Replace(clean, ",10", ",2.9", 1):              "column 5 (max_count): must be a whole number",
		strings.Replace(clean, "max_count", "max_cont", 1):    `did you mean "max_count"?`,
		strings.Replace(clean, "max_count", "max", 1):         "column 5 (max): does not apply",
		strings.Replace(clean, "max_count", "Value", 1):       "two columns give value",
		strings.Replace(clean, "poisson", "poison", 1):        `did you mean "poisson"?`,
		strings.Replace(clean, "café", `"café`, 1):            "items.csv:2: a quoted cell is not closed",
		"value,dist,mean\n2,exponential,0,32\n":               `items.csv:2: column 4: the number "32" has no header`,
		"value,dist,mean\n2,gamma,\n":                         "items.csv:2: column shape: is missing",
		"value,dist,mean\n$2,poisson,1\n€3,poisson,1\n":       "another currency",
		strings.Replace(clean, "café", "\xff\xf9\xe8\xea", 1): "items.csv:2: column 1 (name): has letters from a code page",
		"value,dist,mean\n":                                   "needs at least one item",
		"2,exponential,0.32\n":                                "has no header row",
		"PK\x03\x04":                                          "is damaged, or is not an .xlsx workbook",
		"value,weight\n" + strings.Repeat("1,1\n", 100_001):   "the limit on types is 100000",
	} {
		wantPart(t, text[:min(len(text), 200)], load(t, "p.toml", fromSheet, "items.csv", text), want)
	}
	wantPart(t, "a declared mark", load(t, "p.toml", fromSheet+`decimal = ","`, "items.csv", "value;weight\n1.234;1,234\n"), `"value":1234,"weight":1.234`)
}

func TestObservations(t *testing.T) {
	const named = head + "[[item]]\nvalue = 1\nweight = { dist = \"empirical\", file = 'data\\log.csv', column = \"Net Weight\" }\n"
	const read = `"samples":[1.5,2,0.125]`
	only := strings.Replace(named, `, column = "Net Weight"`, "", 1)
	for _, c := range [][3]string{
		{named, "day,net weight\nmon,1.5\ntue,2\nwed,0.125\n", read},
		{named, "Net weight\n\nday;NET_WEIGHT;other\n1;1,5;7\n2;2;7\n3;0,125;7\n4;;7\n", read},
		{named, "net weight\n1,5\n2\n0,125\n", read},
		{only, "1.5\n2\n0.125\n", read},
		{only, "kg\n1,5\n2\n0,125\n", read},
		{only, "a,b\n1,2\n", "say which with column"},
		{named, "day,net weight\nmon,1.5\ntue,\nwed,2\n", "log.csv:3: column 2 (net_weight): the cell is empty"},
		{named, "day,net weight\nmon,1.5\nTotal,1.5\n", "log.csv:3: column 2 (net_weight): the row is a total"},
		{named, "net weight\n1,234\n2\n", "is ambiguous"},
		{named, "net weight\n-1\n", "must not be negative"},
		{named, "day,gross\nmon,1\n", `no header row with the column "net_weight"`},
	} {
		wantPart(t, c[1], load(t, "p.toml", c[0], "data/log.csv", c[1]), c[2])
	}
	got := load(t, "p.toml", head+`items = "data/items.csv"`, "data/items.csv", "value,dist,file,column\n1,empirical,log.csv,kg\n", "data/log.csv", "kg\n1.5\n2\n0.125\n")
	wantPart(t, "a path within an items file", got, read)
}

func TestProblemFilesNameTheFault(t *testing.T) {
	const item = "\n[[item]]\nvalue = 1\nweight = 2\n\n[[item]]\nvalue = 2\n"
	for text, want := range map[string]string{
		head + item + `weight = { dist = "gamma", shape = -1, scale = 1 }`: "p.toml:10: item.2.weight.shape: must be between",
		head + item + `wieght = 1`:                       `p.toml:10: item.2.wieght: unknown key; did you mean "weight"?`,
		head + item:                                      "p.toml:8: item.2.weight: is missing",
		head + item + "weight = 0":                       "p.toml:8: item.2: unbounded",
		head + item + "weight = inf":                     "must be a finite number",
		head + item + "weight = 1e200":                   "outside the limits on magnitude",
		head + item + `weight = "2"`:                     `must be a number, not the text "2"`,
		head + item + "weight = 1\nmax_count = -1":       "max_count: must be at least 0",
		head + item + "weight = 0,5":                     "write numbers with a decimal point",
		head + "Capacity = 3" + item + "weight = 1":      "capacity: is given twice",
		head + "overflow_cost = 3" + item + "weight = 1": "belongs to the model static-recourse",
		"modle = \"burglar\"":                            `did you mean "model"?`,
		"model = “burglar”":                              "use straight quotes",
		"x = " + strings.Repeat("[", 1e6):                "nested deeper than the limit",
		fromSheet:                                        "p.toml:3: items: items.csv: ",
	} {
		wantPart(t, text[:min(len(text), 200)], load(t, "p.toml", text), want)
	}
}

func TestOtherProjectsFormats(t *testing.T) {
	const rossi = `{"instanceID": "x", "expectedValues": [5, 6], "expectedWeights": [2, 3], "stdWeights": [0.2, 0.3], "capacity": 4, "shortageCost": 10}`
	for _, c := range [][3]string{
		{"a.json", "[" + rossi + "," + strings.Replace(rossi, ": 4", ": 9", 1) + "]", `"capacity":9,"item":[{"max_count":1,"value":5,"weight":{"dist":"normal","mean":2,"sd":0.2}}`},
		{"a.json", strings.Replace(rossi, "[5, 6]", "[5]", 1), "has 1 values, 2 weights"},
		{"a.json", strings.Replace(rossi, "stdWeights", "covarianceWeights", 1), "unknown key"},
		{"a.ukp", "## note\nn: 2\n\nc: 10  \nbegin data \n3\t4\n5 9\nend data\nsol: 1 2", `"capacity":10,"item":[{"value":4,"weight":3},{"value":9,"weight":5}]`},
		{"a.ukp", "n: 3\nc: 10\nbegin data\n3 4\nend data\n", "announces 3 items but has 1"},
		{"knapPI_1", "2 10\r\n4 3\r\n9 5.5\r\n0 1\r\n", `"item":[{"max_count":1,"value":4,"weight":3},{"max_count":1,"value":9,"weight":5.5}]`},
		{"a.txt", "2 10\n4 3\n9 5\n7 7\n", "a.txt:4: after 2 items"},
		{"a.txt", "2 10\n4 3\n9 -5\n", "a.txt:3: item.2.weight: must not be negative"},
	} {
		wantPart(t, c[1], load(t, c[0], c[1]), c[2])
	}
}

func TestEveryExampleIsWrittenAsItWasRead(t *testing.T) {
	paths, _ := filepath.Glob("../../../experiments/problems/*.toml")
	sheetPaths, _ := filepath.Glob("../../../experiments/problems/*.csv")
	var sheets []string
	for _, path := range sheetPaths {
		text, _ := input.File{Path: path}.Text()
		sheets = append(sheets, filepath.Base(path), text)
	}
	var texts []string
	for _, path := range paths {
		text, _ := input.File{Path: path}.Text()
		texts = append(texts, text)
	}
	for _, family := range generatorFamilies {
		for _, name := range generatorDists {
			texts = append(texts, "model = \"static-recourse\"\ngenerate = { types = 5, max_count = 2, family = \""+family+"\", dist = \""+name+"\" }")
		}
	}
	for _, text := range append(texts, head+`item = [{ value = 1, weight = { dist = "binomial", trials = 3, p = 0.5 } }]`) {
		want := load(t, append([]string{"p.toml", text}, sheets...)...)
		problems, _, err := loadAll("p.toml")
		if err != nil {
			t.Fatal(err)
		}
		written, _ := problems[0].TOML()
		wantPart(t, string(written), load(t, "p.toml", string(written)), want)
		wantPart(t, want, load(t, "p.json", want), want)
	}
	if len(paths) < 10 {
		t.Errorf("only %d examples were found", len(paths))
	}
}
