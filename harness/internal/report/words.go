package report

import "strings"

// keyWords has the keys that do not read well as they are spelled.
var keyWords = map[string]string{
	"generate.types":           "number of item types",
	"generate.family":          "family",
	"generate.dist":            "weight distribution",
	"generate.cv":              "coefficient of variation of the weights",
	"generate.digits":          "decimals in the data",
	"generate.holds":           "capacity, in average items",
	"generate.max_count":       "copies of each type",
	"max_count":                "copies of each type",
	"capacity.mean":            "mean capacity",
	"capacity.sd":              "standard deviation of the capacity",
	"max_overflow_probability": "largest allowed probability of overflow",
	"observe_cost":             "cost of observing an item",
	"reject_cost":              "cost of passing an item over",
	"samples":                  "number of samples",
	"gap":                      "gap at which the search stops",
	"time_limit":               "time limit (s)",
}

var keySeparators = strings.NewReplacer("_", " ", ".", " ")

// wordsFor puts a swept key into words.
func wordsFor(key string) string {
	for _, prefix := range []string{"problem.", "solver.", "params."} {
		key = strings.TrimPrefix(key, prefix)
	}
	words, known := keyWords[key]
	if known {
		return words
	}
	return keySeparators.Replace(key)
}
