// Skp solves stochastic knapsack problems and runs experiments that compare solvers. See skp --help.
package main

import "github.com/stochknap/skp/harness"

func main() { harness.Main(nil) }
