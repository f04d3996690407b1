package problem

import "testing"

func TestDistributionKeys(t *testing.T) {
	for weight, want := range map[string]string{
		`dist = "pert", min = 1, mode = 2, max = 5`:         `{"dist":"pert","max":5,"min":1,"mode":2}`,
		`dist = "triangular", min = 1, mode = 6, max = 5`:   `must be between min and max, 1 and 5, not 6`,
		`dist = "weibull", shape = 2, scale = 3, shift = 1`: `{"dist":"weibull","scale":3,"shape":2,"shift":1}`,
		`dist = "constant", mean = 2, shift = 1`:            `{"dist":"constant","mean":2,"shift":1}`,
		`dist = "exponential", mean = 2, shift = 0`:         `{"dist":"exponential","mean":2}`,
		`dist = "exponential", mean = 2, shift = -1`:        `would make some draws negative`,
		`dist = "gamma", mean = 6, sd = 3`:                  `{"dist":"gamma","scale":1.5,"shape":4}`,
		`dist = "lognormal", mean = 6, sd = 0`:              `"weight":6}`,
		`dist = "lognormal", mean = 6, sigma = 1`:           `takes either mu and sigma, or mean and sd`,
		`dist = "gamma", shape = 2, scale = 1, sd = 1`:      `takes either shape and scale, or mean and sd`,
		`dist = "gamma", mean = 6`:                          `sd: is missing`,
		`dist = "gamma", mean = 6, sd = -1`:                 `sd: must not be negative`,
		`dist = "uniform", min = 1, mode = 2, max = 5`:      `mode: unknown key`,
	} {
		text := head + "[[item]]\nvalue = 1\nweight = { " + weight + " }\n"
		wantPart(t, text, load(t, "p.toml", text), want)
	}
}

func TestModeAndShiftColumnsThatAreParameters(t *testing.T) {
	for text, want := range map[string]string{
		"value,dist,min,mode,max\n1,PERT,1,2,5\n2,uniform,1,air,5\n":  `{"dist":"pert","max":5,"min":1,"mode":2}`,
		"value;dist;min;mode;max\n1;triangular;1;2,5;5,125\n":         `{"dist":"triangular","max":5.125,"min":1,"mode":2.5}`,
		"value,dist,min,mode,max\n1,pert,1,air,5\n":                   `"air" is not a number`,
		"value,dist,mean,sd,shift\n1,gamma,6,3,2\n2,gamma,6,3,\n":     `{"dist":"gamma","scale":1.5,"shape":4,"shift":2}`,
		"value,weight,dist,mean,shift\n1,,poisson,6,2\n2,3,,,1\n":     `{"dist":"constant","mean":3,"shift":1}`,
		"value,dist,mean,shift,weight_shift\n1,poisson,6,night,2\n":   `{"dist":"poisson","mean":6,"shift":2}`,
		"value,dist,min,mode,max,weight_mode\n1,triangular,1,2,5,3\n": `two columns give weight.mode`,
	} {
		wantPart(t, text, load(t, "p.toml", fromSheet, "items.csv", text), want)
	}
}

func TestModeAndShiftColumnsThatAreNotParameters(t *testing.T) {
	const (
		random = "value,dist,mean\n1.125,poisson,6\n2,poisson,7\n"
		fixed  = "value,weight\n1,6\n2,7\n"
	)
	for text, without := range map[string]string{
		"value,dist,mean,mode,shift\n1.125,poisson,6,air,night\n2,poisson,7,sea,2\n": random,
		"value,dist,mean,mode,Mode\n1.125,poisson,6,\"1,5\",1\n2,poisson,7,2,2\n":    random,
		"value,weight,mode,shift,value_shift\n1,6,1,2,3\n2,7,1,2,3\n":                fixed,
		"value,weight,dist,shift\n1,6,constant,2\n2,7,,2\n":                          fixed,
	} {
		want := load(t, "p.toml", fromSheet, "items.csv", without)
		wantPart(t, without, want, `"model":"static-broken"`)
		wantPart(t, text, load(t, "p.toml", fromSheet, "items.csv", text), want)
	}
}
